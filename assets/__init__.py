"""Static files of the dashboard."""

from pathlib import Path

FOLDER = Path(__file__).parent
