"""The comparisons with a text from which an exhibit's verdict is computed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from growthlab.figures.sheets import Pair, Table, number

UNKNOWN = "The cause is not known."


@dataclass(frozen=True)
class Check:
    """One of the text's claims: that `cells` are as printed, or a finding in its own numbers.

    `why` is a tested reason for a failure. `erratum` says what the text gets wrong.
    """

    claim: str
    holds: bool
    cells: Sequence[Pair] = ()
    why: str = ""
    erratum: str = ""
    timed: bool = False


def numbers(what: str, cells: Iterable[Any], why: str = "") -> Check:
    """Whether all the scored pairs among `cells` match."""
    scored = _scored_pairs(cells)
    if not scored:
        raise ValueError(f"{what}: there is no published number to check.")
    misses = [cell for cell in scored if cell.misses]
    rules = " or ".join(dict.fromkeys(cell.rule for cell in scored))
    if len(scored) == 1:
        ours, theirs = number(scored[0].ours, 3), number(scored[0].published)
        claim = f"{what}: {ours} against the published {theirs}, {'not ' * bool(misses)}{rules}."
    else:
        claim = f"{what}: {len(scored) - len(misses)} of {len(scored)} match {rules}."
    return Check(claim, not misses, scored, why)


def finding(claim: str, holds: Any, why: str = "") -> Check:
    """What the text says in words. Any threshold in it is the text's own."""
    return Check(claim, bool(holds), (), why)


def ranking(claim: str, holds: Any, why: str = "") -> Check:
    """A finding about times, which vary from run to run."""
    return Check(claim, bool(holds), (), why, timed=True)


def paper_errs(erratum: str, shown_by: Check, misprints: Iterable[Any] = ()) -> Check:
    """An error in the text, which stands only if the computation `shown_by` holds.

    The `misprints` are the cells that it spoils. They count as published and not matched.
    """
    cells = [*shown_by.cells, *_scored_pairs(misprints)]
    return Check(shown_by.claim, shown_by.holds, cells, shown_by.why, erratum)


def in_the_text(
    cells: Mapping[str, Pair | float], digits: int = 3, why: str = ""
) -> tuple[list[Table], list[Check]]:
    """A table of numbers from the prose, if there are any, and a check of each. A plain number
    is ours alone, for comparison."""
    table = Table("Numbers in the text", ["Quantity", "Value"], list(cells.items()), digits=digits)
    checks = [numbers(what, [cell], why) for what, cell in cells.items() if isinstance(cell, Pair)]
    return [table] * bool(cells), checks


def _scored_pairs(cells: Iterable[Any]) -> list[Pair]:
    return [cell for cell in cells if isinstance(cell, Pair) and cell.rule]
