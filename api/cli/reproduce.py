"""`growthlab reproduce`. The exhibits and the plotting code load only when it runs."""

import argparse
from pathlib import Path
from typing import Any

from growthlab.cli import arguments, printing
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.files.storage import write_atomically


def add_command(commands: Any) -> None:
    parser = commands.add_parser("reproduce", help="recompute the texts' figures and tables")
    parser.add_argument("ids", nargs="*", metavar="ID", help="such as cf-table-3 (default: all)")
    parser.add_argument("--list", action="store_true", help="print the ids, one a line")
    parser.add_argument("--out", default="exhibits", metavar="DIR", help="default: exhibits")
    parser.add_argument("--full", action="store_true", help="use the papers' sizes")
    parser.add_argument("--fresh", action="store_true", help="ignore cached results")
    arguments.add_workers(parser)
    parser.set_defaults(run=_run)


def _run(given: argparse.Namespace) -> int:
    from tqdm import tqdm

    from growthlab.papers.catalogue import EXHIBITS, compute, exhibit_named
    from growthlab.papers.exhibit import Run

    chosen = {each.id: each for each in map(exhibit_named, given.ids)} or EXHIBITS
    if given.list:
        print(*chosen, sep="\n")
        return 0

    from growthlab.figures.export import numbers
    from growthlab.papers.report import exhibits_report, tally

    folder, results, failures = Path(given.out), {}, {}
    folder.mkdir(parents=True, exist_ok=True)
    with arguments.executor(given) as executor, tqdm(chosen.items(), unit="exhibit") as bar:
        run = Run(
            given.full, executor, bar.set_postfix_str if bar.fp.isatty() else lambda text: None
        )
        for name, exhibit in bar:
            bar.set_description(name)
            try:
                result = compute(exhibit, run, given.fresh)
            except (InputError, SolveError) as error:
                failures[name] = str(error)
                continue
            results[name] = result
            write_atomically(
                folder / f"{name}.csv", numbers.as_csv(numbers.sheet_rows(result.sheet))
            )
    scores = [
        [name, r.verdict, r.seconds, r.reason, r.matched, len(r.cells)]
        for name, r in results.items()
    ]
    heading = ["id", "verdict", "seconds", "why", "matched", "published"]
    write_atomically(folder / "scorecard.csv", numbers.as_csv([heading, *scores]))
    write_atomically(folder / "report.html", exhibits_report(results, given.full))
    print(
        tally(results, given.full),
        f"See {folder / 'report.html'}.",
    )
    if failures:
        return printing.complain(
            " ".join(f"{name} failed: {why}" for name, why in failures.items()), 1
        )
    return 0
