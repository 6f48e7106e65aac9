"""Aruoba et al. (2003), section 5.4: each method's Euler errors over capital and the shock."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from growthlab.figures.sheets import (
    CAPITAL,
    LOG_ERROR,
    Chart,
    Curve,
    Landmarks,
    Pair,
    Sheet,
    Surface,
    error_limits,
    log_size,
)
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba.cuts import CUT, THEIRS, TRUE, crossings, errors_of
from growthlab.papers.aruoba.methods import BENCHMARK, EXTREME, Case
from growthlab.papers.aruoba.prose import MUCH, level, much_above, similar
from growthlab.papers.cells import Printed, log_of_size
from growthlab.papers.checks import Check, finding, in_the_text
from growthlab.papers.exhibit import Exhibit, Result, Run, fitted, stated
from growthlab.solvers.arrays import Array


@dataclass(frozen=True)
class _Errors:
    """One method's, by the paper's measurement, with the means to compare them."""

    case: Case
    method: str
    run: Run

    def of(self, method: str, true: bool = False) -> Array:
        return errors_of(self.case, method, self.run, self.k[:, None], self.case.z, true)

    @property
    def own(self) -> Array:
        return self.of(self.method)

    @property
    def k(self) -> Array:
        return self.case.k[::2]

    @property
    def centre(self) -> Array:
        """The middle third of each axis."""
        rows = np.array_split(self.own, 3)[1]
        return np.array_split(rows, 3, axis=1)[1]


Claims = tuple[Mapping[str, Pair | float], list[Check]]
_CAPTION = (
    "The checks use the chain, on which the paper's tables come out; the AR(1) gives the true "
    "error. Dark streaks are changes of sign."
)
_CHAIN_FLOOR = (
    "The chain's own error is larger than that, above all at its outer states. Under the AR(1) "
    "itself the bound holds everywhere."
)
_REMAINDER = (
    "The error is the remainder of the Taylor series. It grows with the sixth power of the "
    "distance, and breaks the bound also under the AR(1) and with a series for consumption."
)


def _largest(errors: _Errors) -> dict[str, float]:
    return {
        "Largest error on the chain, log₁₀": log_size(errors.own).max(),
        "Largest error under the AR(1), log₁₀": log_size(errors.of(errors.method, true=True)).max(),
    }


def _linear(errors: _Errors) -> Claims:
    largest = log_of_size(log_size(errors.own).max(), Printed("-3"))
    lower = finding("The error is much lower at the centre.", much_above(errors.own, errors.centre))
    return {"Largest error, log₁₀": largest}, [lower]


def _log_linear(errors: _Errors) -> Claims:
    two = crossings(errors.own[:, len(errors.case.z) // 2]) == 2
    return {}, [finding("Two narrow valleys of accuracy cross the surface.", two)]


def _elements(errors: _Errors) -> Claims:
    small, own = np.abs(errors.case.z) < 0.02, errors.own
    inner = log_of_size(level(own[:, small]), Printed("-7"))
    worse = finding(
        "Large shocks do much worse, as the fitted elements imply.",
        much_above(own[:, ~small], own[:, small]),
    )
    return {"Typical error for |z| < 0.02, log₁₀": inner}, [worse]


def _chebyshev(errors: _Errors) -> Claims:
    below = log_size(errors.own).max() < -8
    return _largest(errors), [finding("The error is below −8 throughout.", below, _CHAIN_FLOOR)]


def _second_order(errors: _Errors) -> Claims:
    gain = np.mean([level(errors.of(method)) for method in afr.STRAIGHT]) - level(errors.own)
    return {"Orders of magnitude gained on the linear rules": log_of_size(gain, Printed("1"))}, []


def _fifth_order(errors: _Errors) -> Claims:
    central = log_of_size(level(errors.centre), Printed("-8"))
    below = log_size(errors.own).max() < -7
    bound = finding("The error is below −7 over the whole range.", below, _REMAINDER)
    return {"Typical error at the centre, log₁₀": central, **_largest(errors)}, [bound]


def _typical(text: str, errors: _Errors) -> Claims:
    return {"Typical error, log₁₀": log_of_size(level(errors.own), Printed(text))}, []


def _even(errors: _Errors) -> Check:
    beyond = errors.k > 40 if errors.case is EXTREME else errors.k > errors.k.mean()
    return finding(
        "The error is about the same at low and at high capital.",
        similar(errors.own[beyond], errors.own[~beyond]),
    )


def _value_function(errors: _Errors) -> Claims:
    cells, _ = _typical("-5", errors)
    return cells if errors.run.full else {}, [_even(errors)]  # the level is the grid's


def _extreme_logs(errors: _Errors) -> Claims:
    worse = level(errors.own) > level(errors.of(afr.LINEAR))
    return _typical("-2", errors)[0], [finding("Logs are even worse than levels.", worse)]


def _extreme_elements(errors: _Errors) -> Claims:
    local = [method for method in EXTREME.methods if method not in afr.GLOBAL]
    ahead = all(much_above(errors.of(method), errors.own) for method in local)
    return {}, [_even(errors), finding("It does much better than every local method.", ahead)]


def _extreme_chebyshev(errors: _Errors) -> Claims:
    alike = similar(errors.own, errors.of(afr.ELEMENTS))
    return {}, [finding("Its accuracy is similar to that of finite elements.", alike)]


def _deteriorates(errors: _Errors) -> Claims:
    beyond, own = errors.k > 40, errors.own
    worse = much_above(own[beyond], own[~beyond])
    return {}, [finding("The error is much larger beyond k = 40.", worse)]


def _behind_projection(errors: _Errors) -> Claims:
    behind = all(much_above(errors.own, errors.of(m)) for m in (afr.ELEMENTS, afr.CHEBYSHEV))
    return {}, [finding("It cannot compete with the projection methods.", behind)]


def _figure(case: Case, method: str, read: Callable[[_Errors], Claims], run: Run) -> Result:
    errors = _Errors(case, method, run)
    k, z, cut = errors.k, case.z, len(case.z) // 2
    sizes = {THEIRS: log_size(errors.own), TRUE: log_size(errors.of(method, true=True))}
    limits = error_limits(list(sizes.values()))
    surfaces = [Surface(name, k, z, x, limits, cut, linked=True) for name, x in sizes.items()]
    curves = [
        Curve(THEIRS, k, sizes[THEIRS][:, cut], "spare-1"),
        Curve(TRUE, k, sizes[TRUE][:, cut], "spare-0"),
    ]
    marks = Landmarks(case.model.steady_state.k)
    section = Chart(f"{method}: cut at {CUT}", CAPITAL, LOG_ERROR, curves, marks=marks)
    cells, findings = read(errors)
    tables, checks = in_the_text(cells)
    on_grid = method == afr.VALUE
    return Result(
        Sheet([*surfaces, section], tables, caption=_CAPTION, rows=[2, 1]),
        [*checks, *findings],
        case.scope(run) * on_grid,
        [*case.settings(method), afr.CHAIN, _RANGES[case.name], *[MUCH] * bool(findings)],
        partial=on_grid and not run.full,
    )


_RANGES = {
    BENCHMARK.name: stated("judged on 70% to 130% of steady-state capital, and |z| ≤ 0.065"),
    EXTREME.name: fitted("judged on k from 20 to 50 and the whole chain; no range is given"),
}
Figures = dict[str, tuple[Callable[[_Errors], Claims], str]]
_MILD: Figures = {
    afr.LINEAR: (
        _linear,
        "The linear rule is good around the point of expansion. Towards the corners it loses a "
        "dollar in a thousand.",
    ),
    afr.LOG_LINEAR: (
        _log_linear,
        "The two valleys are only the places where the error changes sign. They cross z = 0 "
        "because consumption comes from the resource constraint.",
    ),
    afr.ELEMENTS: (
        _elements,
        "The error is small where the mesh is fine, and its ripples are the elements. The paper "
        "does not list its nodes; a linear extension stands for its coarse outer elements.",
    ),
    afr.CHEBYSHEV: (
        _chebyshev,
        "Ninety-nine coefficients bring the true error down to rounding. What the chain measures "
        "is therefore the chain's own error: about −8 for small shocks, and far more for large.",
    ),
    afr.SECOND: (
        _second_order,
        "The quadratic terms and the correction for risk gain most of a digit on the linear rules, "
        "at almost no cost. They rival finite elements only where the economy lives.",
    ),
    afr.FIFTH: (
        _fifth_order,
        "Near the steady state the fifth order is so accurate that the chain's own error hides "
        "it. Its error still grows fast towards the edges.",
    ),
    afr.VALUE: (
        _value_function,
        "The error is even and rough, following the grid, and a million points are no match for a "
        "polynomial. The rule was solved on the chain that measures it, which hides its error at "
        "large shocks.",
    ),
}
_HARD: Figures = {
    afr.LINEAR: (
        partial(_typical, "-3"),
        "With this much risk the linear rule is wrong even at the steady state, since it ignores "
        "the precautionary motive.",
    ),
    afr.LOG_LINEAR: (
        _extreme_logs,
        "Logs do not supply the missing term for risk. Taking consumption from the resource "
        "constraint adds large errors at large shocks, which the linear rule is spared. The level "
        "only just rounds to −2, and would not on a narrower range of shocks.",
    ),
    afr.ELEMENTS: (
        _extreme_elements,
        "A global method keeps its even accuracy. The bands at large shocks are the chain's error, "
        "not the rule's.",
    ),
    afr.CHEBYSHEV: (
        _extreme_chebyshev,
        "On the chain it looks just like finite elements, because both show the chain's error. "
        "Under the AR(1) it is nearly four digits better.",
    ),
    afr.SECOND: (
        _deteriorates,
        "The series is expanded at k = 23, but this economy lives around 40. The error changes "
        "sign on the way there, which makes the valley, and ends up larger.",
    ),
    afr.FIFTH: (
        _deteriorates,
        "More terms help near the steady state. Beyond twice its capital the series need not "
        "converge at all.",
    ),
    afr.VALUE: (
        _value_function,
        "Dynamic programming hardly notices the harder calibration: the grid sets its error. The "
        "chain on which it was solved again hides its error at large shocks.",
    ),
    afr.SECOND_LOG: (
        _behind_projection,
        "The second order in logs is flatter in capital than the one in levels, and as far from "
        "the projection methods.",
    ),
}

EXHIBITS = [
    Exhibit(
        f"afr-figure-5.4.{number}",
        f"Euler errors, {method}, {case.name}",
        commentary,
        partial(_figure, case, method, read),
        case.setup("accuracy", method),
    )
    for case, figures, first in [(BENCHMARK, _MILD, 1), (EXTREME, _HARD, 12)]
    for number, (method, (read, commentary)) in enumerate(figures.items(), start=first)
]
