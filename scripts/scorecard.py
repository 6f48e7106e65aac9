"""Compute every exhibit, quick and full, unless cached. Then rewrite the scorecard in
docs/papers.md, and the verdicts that the tests hold the quick runs to.

    python scripts/scorecard.py [SEED ...]

With further seeds, it fails if one of them changes a full verdict.
"""

import sys
from collections.abc import Sequence
from pathlib import Path

from method_tables import replaced
from tqdm import tqdm

from growthlab.figures.export.numbers import as_csv, table_rows
from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.cells import RULE
from growthlab.papers.exhibit import DIFFERS, VERDICTS, Run
from growthlab.papers.report import Results, tally, tally_table

ROOT = Path(__file__).resolve().parent.parent
PAGE, RECORD = ROOT / "docs" / "papers.md", ROOT / "tests" / "data" / "verdicts.csv"


def computed(run: Run) -> Results:
    return {name: compute(exhibit, run) for name, exhibit in tqdm(EXHIBITS.items())}


def markdown(heading: Sequence[object], *rows: Sequence[object]) -> str:
    def line(row: Sequence[object]) -> str:
        cells = (f"{x:g}" if isinstance(x, float) else str(x).replace("|", r"\|") for x in row)
        return f"| {' | '.join(cells)} |\n"

    return line(heading) + "|---" * len(heading) + "|\n" + "".join(map(line, rows))


def scorecard(results: Results) -> str:
    differing = [
        [f"`{name}`, {EXHIBITS[name].subject}", result.reason]
        for name, result in results.items()
        if result.verdict == DIFFERS
    ]
    return "\n".join(
        [
            markdown(*table_rows(tally_table(results, full=True))),
            "## Verdicts\n",
            markdown(["Verdict", "Meaning"], *VERDICTS.items()),
            f"{RULE}\n",
            "## The exhibits that differ\n",
            markdown(["Exhibit", "What differs, and why"], *differing),
        ]
    )


if __name__ == "__main__":
    quick, full = computed(Run()), computed(Run(full=True))
    print(tally(full, full=True))
    page = replaced(PAGE.read_text(encoding="utf-8"), "scorecard", scorecard(full))
    PAGE.write_text(page, encoding="utf-8")
    verdicts = [[name, quick[name].verdict, full[name].verdict] for name in EXHIBITS]
    RECORD.write_text(as_csv([["id", "quick", "full"], *verdicts]), encoding="utf-8")
    changed = [
        f"With seed {seed}, {name} becomes {result.verdict}: {result.reason}"
        for seed in map(int, sys.argv[1:])
        for name, result in computed(Run(full=True, seed=seed)).items()
        if result.verdict != full[name].verdict
    ]
    sys.exit("\n".join(changed) or 0)
