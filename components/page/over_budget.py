"""What a page shows when its request needs more memory than a page may have."""

import dataclasses
from collections.abc import Callable, Sequence
from html import escape

from growthlab.components.controls.form import Control, button, group
from growthlab.components.server.watched_process import MB, MEMORY_BUDGET
from growthlab.components.views.base import Request, Shown
from growthlab.figures.export.script import python_script
from growthlab.figures.sheets import Note
from growthlab.solvers.files.scenario import Scenario

TOO_LARGE = f"needs more than the {MEMORY_BUDGET // MB} MB of memory that one page may use"
_LONGEST_LINE = 300  # characters on show; a chain's matrix can have a million


def refusal(request: Request, so_far: Shown, lines: Sequence[str], stage: str) -> Shown:
    """The results so far, with the reason and the script. `stage` is what was being computed."""
    if isinstance(request.calibration, str):  # an exhibit does not use the calibration
        script = "\n".join(lines) + "\n"
    else:
        methods = tuple(trace.choice for trace in request.traces)
        script = python_script(Scenario(request.calibration, methods), lines)
    where = f" It was stopped at: {stage}." if stage else ""
    note = Note(
        "Too large for the dashboard",
        f"This request {TOO_LARGE}.{where} Choose smaller settings, or use the library: the "
        "Python script below runs it on your own computer, without this limit.",
        True,
    )
    listing = "\n".join(
        line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]} … (whole in the download)"
        for line in script.splitlines()
    )
    return dataclasses.replace(
        so_far,
        sheet=dataclasses.replace(so_far.sheet, notes=[note, *so_far.sheet.notes]),
        script=lines,
        footer=f'{so_far.footer}<pre tabindex="0" aria-label="Script">{escape(listing)}</pre>',
        library_script=script,
    )


def script_buttons(
    script: str, copy: Callable[[str, str], None], download: Callable[[str, str], None]
) -> Control | None:
    if not script:
        return None
    return group(
        "script-buttons",
        "row remedy",
        button(
            "download-script",
            "Download the script",
            "Save it, then run: python request.py",
            lambda: download("request.py", script),
        ),
        button(
            "copy-script",
            "Copy the script",
            "Paste it into a notebook.",
            lambda: copy("Python script", script),
        ),
    )
