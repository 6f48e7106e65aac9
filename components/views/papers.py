"""The five texts' figures and tables, recomputed beside the published values."""

import dataclasses
from collections.abc import Iterator

from growthlab.components.controls.form import Control, button, control_for
from growthlab.components.state.display import OF_THE_MODEL, OVERVIEW
from growthlab.components.state.lab import Lab
from growthlab.components.views.base import Request, Shown, View
from growthlab.figures import markup
from growthlab.figures.sheets import Sheet, Surface
from growthlab.papers import report
from growthlab.papers.catalogue import EXHIBITS, cached, compute
from growthlab.papers.exhibit import Result, Run
from growthlab.solvers.files.scenario import Scenario, model_of
from growthlab.solvers.methods.choice import MethodChoice

_OPTIONS = [
    [OVERVIEW, "Overview of all five texts", ""],
    *([name, exhibit.title, exhibit.text.name] for name, exhibit in EXHIBITS.items()),
]


class PapersView(View):
    summary = "Every figure and table of the five texts, recomputed beside the published values."
    uses_model = False

    def surfaces_3d(self, sheet: Sheet) -> list[Surface]:
        return [plot for plot in sheet.plots if isinstance(plot, Surface)]

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        display, names = lab.display, list(EXHIBITS)
        menu = control_for(display.param.exhibit, options=_OPTIONS)
        if display.exhibit == OVERVIEW:
            return [menu, control_for(display.param.full)]

        def move(step: int) -> None:
            display.exhibit = names[(names.index(display.exhibit) + step) % len(names)]

        return [
            button(
                "overview",
                "Overview",
                "All exhibits and their verdicts.",
                lambda: setattr(display, "exhibit", OVERVIEW),
            ),
            menu,
            button(
                "previous", "‹", "The exhibit before.", lambda: move(-1), name="Previous exhibit"
            ),
            button("following", "›", "The next exhibit.", lambda: move(1), name="Next exhibit"),
            control_for(display.param.full),
            *[control_for(display.param.three_d)] * bool(self.surfaces_3d(shown.sheet)),
            button(
                "open",
                "Open in the lab",
                "Load its calibration and methods.",
                lambda: open_in_lab(lab),
            ),
        ]

    def results(self, request: Request) -> Iterator[Shown]:
        name, run = request.display["exhibit"], Run(request.display["full"], report=request.report)
        command = ["reproduce", *[name] * (name != OVERVIEW), "--out", "exhibits"]
        command += ["--full"] * run.full
        script = [
            "import subprocess",
            "import sys",
            "",
            f'subprocess.run([sys.executable, "-m", "growthlab", *{command!r}])',
        ]
        for shown in _overview(run) if name == OVERVIEW else _exhibit(name, run):
            yield dataclasses.replace(shown, script=script)


def _exhibit(name: str, run: Run) -> Iterator[Shown]:
    exhibit = EXHIBITS[name]
    yield Shown(Sheet(), heading=report.heading(exhibit, None))
    run.report("Computing")
    result = compute(exhibit, run)
    yield Shown(
        result.sheet, heading=report.heading(exhibit, result), footer=report.details(result)
    )


def _overview(run: Run) -> Iterator[Shown]:
    """The cards show at once, and their verdicts follow as they are computed."""
    results: dict[str, Result] = {}

    def keep(name: str, result: Result) -> None:
        results[name] = dataclasses.replace(result, sheet=Sheet())

    def shown() -> Shown:
        said = (
            "Quick runs. Full size checks every published number, and takes many minutes."
            if not run.full
            else "At the texts' own sizes."
        )
        if len(results) < len(EXHIBITS):
            said += f" {len(results)} of {len(EXHIBITS)} exhibits are computed; any can be opened."
        return Shown(
            Sheet(tables=[report.tally_table(results, run.full)]),
            heading=f"<h2>Five texts, recomputed</h2>{markup.paragraph(said, 'muted')}",
            footer=report.overview(results),
        )

    for name, exhibit in EXHIBITS.items():
        if saved := cached(exhibit, run):
            keep(name, saved)
    yield shown()
    for name in [name for name in EXHIBITS if name not in results]:
        run.report(f"{EXHIBITS[name].text.name}, {EXHIBITS[name].name}")
        keep(name, compute(EXHIBITS[name], Run(run.full)))
        yield shown()


def open_in_lab(lab: Lab) -> None:
    setup = EXHIBITS[lab.display.exhibit].setup
    name, model = model_of({"preset": setup.preset, **setup.changes})
    methods = tuple(map(MethodChoice.of, setup.methods))
    display = lab.display.changed | {"view": setup.view, "sidebar": True}
    for key in (*OF_THE_MODEL, "picture"):
        display.pop(key, None)
    lab.load(Scenario(model, methods, lab.label, name, lab.pinned, display))
