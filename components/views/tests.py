"""Formal tests of accuracy, Monte Carlo studies, and the search for cheap settings."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import chdtr

from growthlab.components.controls.form import Control
from growthlab.components.state.lab import Lab
from growthlab.components.views import base
from growthlab.components.views.base import MethodsView, Request, Shown, Trace
from growthlab.figures.export.script import each_solution
from growthlab.figures.scene import Scene
from growthlab.figures.sheets import PENDING, Chart, Curve, Flagged, Sheet, Table, Value, number
from growthlab.solvers.batch import monte_carlo
from growthlab.solvers.batch.sweep import Inline
from growthlab.solvers.cautions import caution
from growthlab.solvers.diagnostics.bounds import santos_bounds
from growthlab.solvers.diagnostics.den_haan_marcet import beside_the_reference, own_test
from growthlab.solvers.diagnostics.moments import STATISTICS
from growthlab.solvers.diagnostics.norms import euler_norms, integrated_euler_error
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.solution import Solution


class TestsView(MethodsView):
    summary = "The den Haan-Marcet test, error norms and bounds, and noise over repeated solves."
    tables_beside = True
    shows_ghost = False

    def controls(self, lab: Lab, shown: Shown) -> list[Control]:
        more = ("paths", "periods", "seed") if lab.display.test == "accuracy" else ("replications",)
        random = any("seed" in slot.option_names for slot in lab.slots)
        return base.controls_for(lab, "test", *more * (random or lab.display.test == "accuracy"))

    def measure(self, request: Request, scene: Scene, solution: Solution) -> Any:
        display, choice = request.display, MethodChoice.behind(solution)
        if display["test"] != "accuracy":
            repeated = display["test"] == "repeated"
            candidates = [choice] if repeated else monte_carlo.refinements(choice)
            *_, study = monte_carlo.search(
                scene.model, candidates, display["replications"], Inline()
            )
            if failures := study.failures:
                caution(f"{len(failures)} solves failed and are left out. {failures[0]}")
            return study
        return _or_reason(own_test, solution, *_sample(request)), euler_norms(solution)

    def has_column_per_method(self, request: Request) -> bool:
        return bool(request.display["test"] == "accuracy")

    def needs_reference(self, request: Request, scene: Scene) -> bool:
        return True

    def judge(self, request: Request, scene: Scene, trace: Trace) -> Any:
        if request.display["test"] != "accuracy":
            return None
        if not isinstance(test := trace.data[0], str):
            test = beside_the_reference(test, scene.model, *_sample(request))
        return (
            test,
            integrated_euler_error(trace.solution, scene.reference),
            _or_reason(santos_bounds, trace.solution, scene.reference),
        )

    def draw(self, request: Request, scene: Scene, traces: Sequence[Trace]) -> Sheet:
        drawers = {"accuracy": _accuracy, "repeated": _repeated, "cheapest": _cheapest}
        return drawers[request.display["test"]](traces)

    def script(self, request: Request, scene: Scene) -> list[str]:
        display = request.display
        if display["test"] != "accuracy":
            function = "monte_carlo" if display["test"] == "repeated" else "cheapest_settings"
            return each_solution(
                f"print(gl.{function}(model, (name, options), {display['replications']}))"
            )
        lines = each_solution(
            "print(gl.euler_norms(solution), gl.integrated_euler_error(solution, reference))",
            *([] if scene.model.constrained else ["print(gl.santos_bounds(solution, reference))"]),
            f"test = gl.den_haan_marcet(solution, {display['paths']}, {display['periods']}, "
            f"{display['seed']})",
            "print(test.lower_tail, test.upper_tail, test.distance, test.explosive)",
        )
        return ["reference = gl.solve(model)", *lines]


def _sample(request: Request) -> tuple[int, int, int]:
    return request.display["paths"], request.display["periods"], request.display["seed"]


def _or_reason(function: Any, *arguments: Any) -> Any:
    try:
        return function(*arguments)
    except InputError as error:
        return str(error)


def _accuracy(traces: Sequence[Trace]) -> Sheet:
    tests, norms = zip(*(trace.data for trace in traces), strict=True)
    pending = [None] * len(traces)
    integrals: Sequence[Value] = [PENDING] * len(traces)
    bounds: Sequence[Any] = () if traces[0].solution.model.constrained else pending
    if judged := [trace.judged for trace in traces if trace.judged]:
        tests, integrals, bounds = zip(*judged, strict=True)
    rows: list[list[Value]] = []
    reasons = list(dict.fromkeys(x for x in (*tests, *bounds) if isinstance(x, str)))

    def add(label: str, results: Sequence[Any], name: str) -> None:
        if not all(isinstance(result, str) for result in results):
            rows.append([label, *(_cell(result, name) for result in results)])

    add("χ² test: % in the lower 5% tail", tests, "lower_tail")
    add("χ² test: % in the upper 5% tail", tests, "upper_tail")
    add("Gap to the reference's curve, %", tests if judged else pending, "distance")
    add("Explosive paths, left out", tests, "explosive")
    for label, name in [
        ("max", "max"),
        ("L²", "l2"),
        ("L¹", "l1"),
        ("inner max", "inner_max"),
        ("inner L²", "inner_l2"),
    ]:
        rows.append([f"Judd's {label} norm, log₁₀", *(found[name] for found in norms)])
    rows.append(["Euler error, long-run mean", *integrals])
    add("Error in k′: actual", bounds, "policy_error")
    add("Error in k′: Santos's bound", bounds, "policy_bound")
    add("Value lost: actual", bounds, "value_error")
    add("Value lost: Santos's bound", bounds, "value_bound")
    table = Table("", ["Measure", *(trace.label for trace in traces)], rows, digits=3)
    tested = [(t, test) for t, test in zip(traces, tests, strict=True) if not isinstance(test, str)]
    if not tested:
        return Sheet(tables=[table], caption=" ".join(reasons))
    reach = max(
        20, np.quantile(tested[0][1].reference.statistics, 0.95) if tested[0][1].reference else 0
    )
    x, freedom = np.linspace(0, reach, 200), tested[0][1].degrees_of_freedom
    curves = [
        Curve(f"χ² with {freedom} degrees of freedom", x, chdtr(freedom, x), "spare-5", "thin")
    ]
    if (exact := tested[0][1].reference) and all(t.choice.name != "reference" for t in traces):
        curves.append(Curve("Reference", x, exact.cdf(x), "reference"))
    curves += [trace.curve(x, test.cdf(x)) for trace, test in tested]
    chart = Chart("Den Haan-Marcet test", "Statistic", "Cumulative probability", curves)
    caption = (
        "An accurate rule's statistics follow the reference's. In long samples that is the χ² "
        "curve, with 5% in each tail. Norms over the whole domain are decided in corners that are "
        "seldom visited, so they may rank the rules otherwise than the integrated error does."
    )
    return Sheet([chart], [table], caption=" ".join([caption, *reasons]))


def _cell(result: Any, name: str) -> Value:
    if result is None:
        return PENDING
    return np.nan if isinstance(result, str) else float(getattr(result, name))


def _scored(percent: float) -> Value:
    return Flagged(percent) if abs(percent) > monte_carlo.STANDARD else percent


def _repeated(traces: Sequence[Trace]) -> Sheet:
    columns, cells = ["Statistic", "Exact"], [list(STATISTICS.values()), traces[0].data.exact]
    for trace in traces:
        study = trace.data
        columns.append(f"{trace.label}: bias")
        cells.append([_scored(x) for x in study.bias])
        if len(study.draws) > 1:
            columns += ["its standard error", "coefficient of variation"]
            cells += [study.standard_error, [_scored(x) for x in study.variation]]
    caption = (
        "All in percent; bold red misses the 10% standard. Only the methods that draw random "
        "numbers, conventional and modified PEA, vary from solve to solve."
    )
    return Sheet(
        tables=[Table("", columns, list(zip(*cells, strict=True)), digits=3)], caption=caption
    )


def _cheapest(traces: Sequence[Trace]) -> Sheet:
    rows: list[list[Value]] = []
    for trace in traces:
        study, refinement = trace.data, trace.choice.method.refinement
        setting = "no option to refine"
        if refinement:
            option = trace.choice.method.option(refinement[0])
            value = study.choice.options.get(option.name, option.usual or option.default)
            setting = f"{option.label} {number(value)}"
        met = "yes" if study.worst <= monte_carlo.STANDARD else "no, even at the finest tried"
        rows.append([trace.label, setting, met, _scored(study.worst), study.seconds])
    columns = ["Method", "Setting", "Meets the standard", "Worst error, %", "Seconds"]
    caption = (
        "Each method is refined until the bias and the coefficient of variation of all eleven "
        "statistics are within 10%, the standard of Christiano and Fisher."
    )
    return Sheet(
        tables=[Table("", columns, rows, digits=3, styles=[t.style for t in traces])],
        caption=caption,
    )
