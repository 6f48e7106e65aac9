"""An exhibit's verdict and checks, as the Papers view and the report show them."""

from collections import Counter
from html import escape

from growthlab.components import markup
from growthlab.papers.exhibit import Result
from growthlab.solvers.sheets import number


def tally(results: list[Result], full: bool) -> str:
    counts = Counter(result.verdict for result in results)
    return (
        f"{len(results)} exhibits at the {'full' if full else 'quick'} setting: "
        f"{counts['reproduced']} reproduced, {counts['qualitative']} qualitative, "
        f"{counts['differs']} differ. Computing them took "
        f"{number(sum(result.seconds for result in results), 3)} s."
    )


def verdict(result: Result) -> str:
    return f'<span class="verdict {result.verdict}">{result.verdict}</span>'


def checks(result: Result) -> str:
    items = "".join(
        f"<li><b>{'✓' if check.holds else '✗'}</b> "
        f"{'' if check.holds or check.numeric else 'Not so here: '}"
        f"{escape(check.claim)} {'' if check.holds else escape(check.why)}</li>"
        for check in result.checks
    )
    setting = f"{result.setting} Computed in {number(result.seconds, 2)} s."
    return f'<ul class="checks">{items}</ul>{markup.paragraph(setting, "muted")}'
