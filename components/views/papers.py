"""The five texts' figures and tables, recomputed beside the published values."""

from collections.abc import Iterator
from html import escape

from growthlab.components.controls.form import Control, button, control_for
from growthlab.components.state.display import OF_THE_MODEL
from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request, Shown, View
from growthlab.figures import markup
from growthlab.figures.sheets import Sheet
from growthlab.papers import report
from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.exhibit import Run
from growthlab.solvers.files.scenario import Scenario, model_of
from growthlab.solvers.methods.choice import MethodChoice

_OPTIONS = [[name, exhibit.title, exhibit.source] for name, exhibit in EXHIBITS.items()]


class PapersView(View):
    summary = "Every figure and table of the five texts, recomputed beside the published values."
    uses_model = False

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        display, names = lab.display, list(EXHIBITS)

        def move(step: int) -> None:
            display.exhibit = names[(names.index(display.exhibit) + step) % len(names)]

        return [
            control_for(display.param.exhibit, options=_OPTIONS),
            button(
                "previous", "‹", "The exhibit before.", lambda: move(-1), name="Previous exhibit"
            ),
            button("following", "›", "The next exhibit.", lambda: move(1), name="Next exhibit"),
            control_for(display.param.full),
            button(
                "open",
                "Open in the lab",
                "Load its calibration and methods.",
                lambda: open_in_lab(lab),
            ),
        ]

    def results(self, request: Request) -> Iterator[Shown]:
        exhibit, full = EXHIBITS[request.display["exhibit"]], request.display["full"]

        def heading(verdict: str) -> str:
            title = f"<h2>{escape(exhibit.source)}, {escape(exhibit.title)} {verdict}</h2>"
            return title + markup.paragraph(exhibit.commentary)

        command = ["reproduce", exhibit.id, "--out", "exhibits", *["--full"] * full]
        script = [
            "import subprocess",
            "import sys",
            "",
            f'subprocess.run([sys.executable, "-m", "growthlab", *{command!r}])',
        ]
        yield Shown(Sheet(), script, heading=heading(""))
        request.report("Computing")
        result = compute(exhibit, Run(full, report=request.report))
        yield Shown(
            result.sheet,
            script,
            heading=heading(report.verdict(result)),
            footer=report.checks(result),
        )


def open_in_lab(lab: Lab) -> None:
    setup = EXHIBITS[lab.display.exhibit].setup
    name, model = model_of({"preset": setup.preset, **setup.changes})
    methods = tuple(map(MethodChoice.of, setup.methods))
    display = lab.display.changed | {"view": setup.view, "sidebar": True}
    for key in (*OF_THE_MODEL, "picture"):
        display.pop(key, None)
    lab.load(Scenario(model, methods, lab.label, name, lab.pinned, display))
