"""Rewrite the scorecard in docs/papers.md, computing at full size whatever is not cached."""

from pathlib import Path

from method_tables import replaced
from tqdm import tqdm

from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.exhibit import SOURCES, Result, Run
from growthlab.papers.report import tally

PAGE = Path(__file__).resolve().parent.parent / "docs" / "papers.md"


def scorecard(results: dict[str, Result]) -> str:
    lines = [tally(list(results.values()), full=True)]
    for source in SOURCES.values():
        lines += [
            "",
            f"### {source}",
            "",
            "| Exhibit | Subject | Verdict | Why |",
            "|---" * 4 + "|",
        ]
        for name, result in results.items():
            if EXHIBITS[name].source == source:
                cells = [f"`{name}`", EXHIBITS[name].subject, result.verdict, result.reason]
                lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    computed = {name: compute(each, Run(full=True)) for name, each in tqdm(EXHIBITS.items())}
    page = replaced(PAGE.read_text(encoding="utf-8"), "scorecard", scorecard(computed))
    PAGE.write_text(page, encoding="utf-8")
