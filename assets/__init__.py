"""Static files of the dashboard."""

from pathlib import Path

FOLDER = Path(__file__).parent


def read_asset(name: str) -> str:
    return (FOLDER / name).read_text(encoding="utf-8")
