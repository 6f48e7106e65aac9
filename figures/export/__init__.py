"""Sheets as files: pictures, CSV, LaTeX, HTML and Python. Nothing here needs Panel."""
