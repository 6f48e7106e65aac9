"""What is on show and how: every control outside the sidebar. The names are the URL's."""

from collections.abc import Mapping
from typing import Any

import param

from growthlab.components.state.assignment import assign
from growthlab.components.state.lessons import LESSONS, OWN
from growthlab.papers.catalogue import EXHIBITS
from growthlab.solvers.diagnostics.moments import MORE_STATISTICS, STATISTICS
from growthlab.solvers.errors import InputError
from growthlab.solvers.files.settings import SETTINGS
from growthlab.solvers.numerics.interpolation import TARGETS
from growthlab.solvers.text import known_name

VIEW_NAMES = (
    "model",
    "policy",
    "prices",
    "simulation",
    "distribution",
    "sweep",
    "accuracy",
    "tests",
    "compare",
    "iterations",
    "interpolation",
    "papers",
)
MEASURES = {
    **STATISTICS,
    **MORE_STATISTICS,
    "max_euler_error": "Largest Euler error",
    "mean_euler_error": "Mean Euler error",
    "max_consumption_error": "Distance from the reference",
    "seconds": "Seconds",
}
FILE_MEASURES = {
    "std": "Standard deviation",
    "mean": "Mean",
    "max_equation_error": "Largest equation error",
    "mean_equation_error": "Mean equation error",
    "max_distance": "Distance from the reference",
    "seconds": "Seconds",
}
MOST_NODES = 41
OVERVIEW = "overview"  # of all the exhibits
FIRST_FIGURE = "cf-figure-2"
# Changing these redraws the page but computes nothing.
COSMETIC = (
    "dark",
    "projector",
    "sidebar",
    "highlight",
    "sort",
    "three_d",
    "lesson",
    "step",
    "asking",
    "enlarged",
)
LOOKS = ("dark", "projector", "sidebar")
# These name a model's own variables or levels, so they do not carry over to another.
OF_THE_MODEL = (
    "variables",
    "axis",
    "second_axis",
    "impulse_to",
    "vary",
    "shock_level",
    "impulse",
    "start",
    "end",
    "k0",
    "frame",
    "solver",
    "highlight",
    "sort",
    "enlarged",
)


def with_exhibit(settings: Mapping[str, Any], exhibit: str = FIRST_FIGURE) -> dict[str, Any]:
    """A saved Papers view names its exhibit. In a file that names none, it is the first figure."""
    return ({"exhibit": exhibit} if settings.get("view") == "papers" else {}) | dict(settings)


def _one_of(label: str, doc: str, names: Mapping[str, str], **more: Any) -> param.Selector:
    objects = {text: name for name, text in names.items()}
    return param.Selector(objects=objects, label=label, doc=doc, **more)


def _count(default: int, label: str, doc: str, low: int, high: int, **more: Any) -> param.Integer:
    return param.Integer(default, bounds=(low, high), label=label, doc=doc, **more)


class Display(param.Parameterized):
    view = param.Selector(default="policy", objects=list(VIEW_NAMES))
    dark = param.Boolean(False)
    projector = param.Boolean(False)
    sidebar = param.Boolean(True)
    highlight = param.String(doc="The palette key of the curves that stand out.")
    sort = param.String(doc="The leaderboard's sorting column; a minus sign reverses it.")
    lesson = param.Selector(objects=["", *LESSONS, OWN])
    step = _count(1, "Step", "The lesson's step.", 1, 99)
    asking = param.Boolean(False, doc="The step's question is on show, before its answer.")
    enlarged = _count(0, "Enlarged", "The plot that has the whole space, counted from 1.", 0, 99)

    picture = _one_of(
        "Show",
        "The rules at one level of the shock, or another of the textbook's pictures.",
        {
            "rules": "Rules",
            "levels": "Rules at all shock levels",
            "dynamics": "The 45° diagram",
            "value": "Value function",
        },
    )
    k0 = param.Number(
        None,
        label="Start",
        doc="The capital at which the path starts; automatically far below rest.",
    )
    variables = param.String(label="Variables", doc="The model file's variables to show.")
    axis = param.String(label="Against", doc="The state or shock on the horizontal axis.")
    second_axis = param.String(label="with", doc="A second state or shock, held at a chosen level.")
    shock_level = param.Number(
        None, bounds=(0, 1), doc="The shock that is shown, from the lowest (0) to the highest (1)."
    )
    difference = param.Boolean(
        False, label="Minus reference", doc="Show each method's difference from the reference."
    )
    three_d = param.Boolean(False, label="3D", doc="Show the errors as a surface to rotate.")

    series = _one_of(
        "Show",
        "One simulated path, densities over many, the response to one shock, or cyclical moments.",
        {
            "path": "Time series",
            "densities": "Densities",
            "impulse": "Impulse responses",
            "cycle": "Business-cycle table",
            "experiment": "The file's experiment",
        },
    )
    paths = _count(200, "Paths", "Simulated economies. All methods share their shocks.", 2, 2000)
    periods = _count(500, "Periods", "The length of each simulation.", 30, 3000)
    length = _count(80, "Periods", "The length of the path.", 10, 3000)
    seed = _count(0, "Seed", "Another seed draws other shocks.", 0, 2**32 - 1)
    impulse = param.Number(
        None,
        label="Impulse",
        doc="The size of the shock; automatically one standard deviation, or one state.",
    )
    horizon = _count(40, "Periods", "The length of the responses.", 3, 1000)
    impulse_to = param.String(label="Shock", doc="The shock that gets the impulse.")
    percent = param.Boolean(
        True, label="In percent", doc="Show each response as a percentage of the steady state."
    )
    smoothing = param.Number(
        1600.0,
        bounds=(0, 1e7),
        label="Hodrick-Prescott weight",
        doc="The filter's weight on smoothness: 1600 for quarters, 100 for years, 0 for no filter.",
    )
    test = _one_of(
        "Test",
        "Accuracy tests of each solution, its noise over seeds, or the cheapest good settings.",
        {
            "accuracy": "Accuracy tests",
            "repeated": "Repeated solves",
            "cheapest": "Cheapest settings",
        },
    )
    replications = _count(10, "Solves", "Seeds for each method that draws random numbers.", 2, 2000)

    parameter = _one_of(
        "Vary",
        "The parameter on the horizontal axis.",
        {name: spec.label for name, spec in SETTINGS.items() if spec.slider and spec.kind is float},
        default="gamma",
    )
    start = param.Number(None, label="From", doc="The first value; automatically a little below.")
    end = param.Number(None, label="To", doc="The last value; automatically a little above.")
    values = _count(9, "Values", "How many values of the parameter to solve for.", 2, 101)
    statistic = _one_of(
        "Plot", "The statistic on the vertical axis.", MEASURES, default="equity_premium"
    )
    vary = param.String(label="Vary", doc="The parameter or shock size on the horizontal axis.")
    moment = _one_of("Plot", "The statistic on the vertical axis.", FILE_MEASURES)

    solver = _count(1, "Method", "The method whose iterations are shown.", 1, 6)
    frame = _count(0, "Frame", "Drag, or use the arrow keys, to step through the solve.", 0, 10_000)

    function = _one_of(
        "Function", "The function to interpolate.", {name: t.formula for name, t in TARGETS.items()}
    )
    nodes = _count(
        11, "Nodes", "One more than the degree.", 2, MOST_NODES, softbounds=(2, MOST_NODES), step=1
    )

    exhibit = param.Selector(
        objects=[OVERVIEW, *EXHIBITS], doc="A figure or table of the five texts."
    )
    full = param.Boolean(
        False, label="Full size", doc="Use the paper's grids and replications. Some take minutes."
    )

    @classmethod
    def names(cls) -> list[str]:
        return [name for name in cls.param if name != "name"]

    @property
    def changed(self) -> dict[str, Any]:
        values = self.param.values()
        return {n: values[n] for n in self.names() if values[n] != Display.param[n].default}

    def load(self, entries: Mapping[str, Any]) -> list[str]:
        """Take these values and the defaults for the rest. The result names the bad ones."""
        self.param.update({name: Display.param[name].default for name in self.changed})
        problems = []
        for key, value in entries.items():
            try:
                assign(self.param[known_name("display setting", key, self.names())], value)
            except InputError as error:
                problems.append(str(error))
        return problems
