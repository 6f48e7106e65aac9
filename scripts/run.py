"""Set up a virtual environment in .venv, then serve the dashboard or run every test.

    python scripts/run.py serve [flags of `panel serve`]
    python scripts/run.py test [flags of pytest]

It needs only Python. The tests also need Chromium, which it installs if none is found.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def run(*command: str) -> None:
    if code := subprocess.call(command, cwd=ROOT):
        sys.exit(code)


def install(target: str) -> None:
    """Skipped when already done, so that later starts are quick and need no internet."""
    recipe = target.encode() + (ROOT / "pyproject.toml").read_bytes()
    done = ENVIRONMENT / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if not done.exists():
        if not Path(PYTHON).exists():
            venv.create(ENVIRONMENT, with_pip=True)
        print("Installing GrowthLab and its dependencies into .venv ...", flush=True)
        run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target)
        done.touch()


def find_browser() -> str | None:
    return os.environ.get("GROWTHLAB_BROWSER") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )


def install_browser() -> None:
    if find_browser():
        return
    if shutil.which("apt-get"):
        sudo = [] if os.geteuid() == 0 else ["sudo"]
        run(*sudo, "apt-get", "update", "-qq")
        run(*sudo, "apt-get", "install", "-y", "-qq", "chromium", "fonts-liberation")
    else:
        run(PYTHON, "-m", "playwright", "install", "chromium")


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("GrowthLab needs Python 3.11 or newer.")
    if arguments[:1] == ["serve"]:
        install(".")
        run(PYTHON, "-m", "growthlab", "serve", *(arguments[1:] or ["--show"]))
    elif arguments[:1] == ["test"]:
        install(".[dev]")
        install_browser()
        run(PYTHON, "-m", "pytest", "-n", "2", "--dist", "loadgroup", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
