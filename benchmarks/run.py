"""Run the benchmarks and print Markdown tables.

python benchmarks/run.py [PART ...]      all parts, or those named
python benchmarks/run.py --install       put the Python peers in .venv-*; needs Python 3.11
"""

import argparse
import platform
import subprocess
import venv
from collections.abc import Iterable

import contestants
import dashboard
import model_files
import races
import scaling
import views

from growthlab.solvers.batch.cells import one_thread

PARTS = [*races.RACES, "scaling", "files", "dashboard", "views", "start"]


def table(heading: list[str], rows: Iterable[list[str]]) -> None:
    print("\n| " + " | ".join(heading) + " |\n" + "|---" * len(heading) + "|")
    for row in rows:
        print("| " + " | ".join(row) + " |", flush=True)


def install() -> None:
    for peer, packages in contestants.PACKAGES.items():
        venv.create(folder := contestants.environment(peer), with_pip=True)
        subprocess.run(
            [folder / "bin" / "python", "-m", "pip", "install", "-q", *packages], check=True
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--install", action="store_true")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    if given.install:
        return install()
    parts = given.parts or PARTS
    one_thread()
    print(
        f"{platform.machine()}, {platform.system()}, Python {platform.python_version()}, one thread"
    )
    if chosen := [race for name, race in races.RACES.items() if name in parts]:
        table(races.HEADING, (row for race in chosen for row in race()))
    if "scaling" in parts:
        table(scaling.HEADING, scaling.scaling())
    if "files" in parts:
        table(model_files.HEADING, model_files.measurements())
    if "dashboard" in parts:
        table(dashboard.HEADING, dashboard.measurements())
    if "views" in parts:
        table(views.HEADING, views.presets())
        table(views.FILE_HEADING, views.gallery())
    if "start" in parts:
        table(["Server", "First page"], views.cold_start())


if __name__ == "__main__":
    main()
