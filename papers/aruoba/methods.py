"""The methods and the two main calibrations of Aruoba et al. (2003), shared by its exhibits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from growthlab.figures.sheets import Curve
from growthlab.papers.exhibit import Run, Setting, Setup, fitted, inferred, stated
from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.shocks import AR1, MarkovChain
from growthlab.solvers.solution import Solution

LINEAR, LOG_LINEAR = STRAIGHT = "Linear", "Log-Linear"
SECOND, SECOND_LOG, FIFTH = "Perturbation 2", "Perturbation 2 (log)", "Perturbation 5"
ELEMENTS, CHEBYSHEV, VALUE = GLOBAL = "Finite Elements", "Chebyshev", "Value Function"
STYLES = {
    LINEAR: "spare-1",
    LOG_LINEAR: "perturbation",
    ELEMENTS: "fem-galerkin",
    CHEBYSHEV: "chebyshev",
    SECOND: "spare-0",
    FIFTH: "spare-3",
    VALUE: "vfi",
    SECOND_LOG: "spare-2",
}
CLOSURES = {"series": "Its own series", "resource-constraint": "The resource constraint"}
CHAIN = inferred("expectations in the Euler error on the value function's Tauchen chain")

_STATES = 40
_GRID = f"shock_points={_STATES},discretization=tauchen"
_UNIFORM = "interpolation=linear,spacing=levels"
_BALANCED = "consumption=resource-constraint"
_SPELLINGS = {
    LINEAR: "perturbation:order=1",
    LOG_LINEAR: f"perturbation:order=1,variables=logs,{_BALANCED}",
    ELEMENTS: "fem-galerkin:points=71,shock_points=31",
    CHEBYSHEV: "chebyshev:degree=10,shock_degree=8",
    SECOND: f"perturbation:order=2,{_BALANCED}",
    FIFTH: f"perturbation:order=5,{_BALANCED}",
    SECOND_LOG: f"perturbation:order=2,variables=logs,{_BALANCED}",
}
_CLOSED = inferred("log-linear and higher orders take consumption from the resource constraint")
_SETTINGS = {
    LINEAR: [stated("the linear rule takes consumption from the linearised system")],
    LOG_LINEAR: [_CLOSED],
    SECOND: [_CLOSED],
    SECOND_LOG: [_CLOSED],
    FIFTH: [_CLOSED],
    ELEMENTS: [stated("Galerkin elements on 71 × 31 unequally spaced nodes")],
    CHEBYSHEV: [
        stated("11 × 9 Chebyshev polynomials"),
        inferred("collocation under the AR(1) itself, not the 9-state chain of section 7.4"),
    ],
    VALUE: [
        stated("values on a uniform 25,000 × 40 grid, with Tauchen's chain and linear pieces"),
        inferred("the chain spans 3 standard deviations"),
    ],
}


def curves(x: Array, values: Mapping[str, Array], rough: bool = False) -> list[Curve]:
    """The value function's solid line goes behind the dashed ones, and thinly if it is `rough`."""
    return [
        Curve(method, x, y, STYLES[method], "thin" if rough and method == VALUE else "line")
        for method, y in sorted(values.items(), key=lambda item: item[0] != VALUE)
    ]


@dataclass(frozen=True)
class Case:
    """`capital` and `shock` bound the plots. `domains` holds the options that place a method's
    grid, with their basis, and `iteration` the method that finds the value function."""

    preset: str
    name: str
    capital: tuple[float, float]
    shock: float
    methods: Sequence[str]
    iteration: str
    domains: Mapping[str, tuple[str, Setting]]

    @property
    def model(self) -> GrowthModel:
        return growth_preset(self.preset)

    @property
    def k(self) -> Array:
        return np.linspace(*self.capital, 241)

    @property
    def chain(self) -> MarkovChain:
        process = self.model.process
        assert isinstance(process, AR1)
        return process.chain(_STATES, "tauchen")

    @property
    def z(self) -> Array:
        """The chain's states within the plots."""
        states = self.chain.states
        return states[np.abs(states) <= self.shock]

    @property
    def nonlinear(self) -> list[str]:
        return [method for method in self.methods if method not in STRAIGHT]

    def spelling(self, method: str, run: Run, smooth: bool = False) -> str:
        """The rule on a quick grid is jagged; a `smooth` one gets cubic pieces instead."""
        if method == VALUE:
            quick = "points=150" if smooth else f"{_UNIFORM},points=2000"
            text = f"{self.iteration}{_GRID}," + run.size(quick, f"{_UNIFORM},points=25000")
        else:
            text = _SPELLINGS[method]
        return (
            f"{text},{self.domains[method][0]}".removesuffix(",")
            if method in self.domains
            else text
        )

    def solution(self, method: str, run: Run, smooth: bool = False) -> Solution:
        run.report(method)
        return solved(self.model, self.spelling(method, run, smooth))

    def varied(self, method: str, run: Run, **options: Any) -> Solution:
        own = MethodChoice.of(self.spelling(method, run))
        return solved(self.model, MethodChoice.of((own.name, own.options | options)))

    def settings(self, *methods: str) -> list[Setting]:
        chosen = methods or self.methods
        placed = [self.domains[method][1] for method in chosen if method in self.domains]
        own = [setting for method in chosen for setting in _SETTINGS[method]]
        return list(dict.fromkeys([*own, *placed]))

    def scope(self, run: Run, smooth: bool = False) -> str:
        steps = "" if self.iteration == "vfi:" else ", with policy steps to save time"
        quick = "150 × 40 points with cubic pieces" if smooth else "2,000 × 40 points"
        return f"The value function is found on {run.size(quick, '25,000 × 40 points')}{steps}."

    def setup(self, view: str, *methods: str) -> Setup:
        chosen = methods or (LINEAR, LOG_LINEAR, SECOND, FIFTH, CHEBYSHEV, ELEMENTS)
        return Setup(self.preset, [self.spelling(method, Run()) for method in chosen], view)


_METHODS = LINEAR, LOG_LINEAR, ELEMENTS, CHEBYSHEV, SECOND, FIFTH, VALUE
_NARROW = "k_min=16.2,k_max=30.08"
BENCHMARK = Case(
    "afr-benchmark",
    "benchmark",
    (16.2, 30.08),  # 70% to 130% of the steady state
    0.065,
    _METHODS,
    "vfi:",
    {
        VALUE: (_NARROW, inferred("the grid covers 70% to 130% of steady-state capital")),
        ELEMENTS: (
            f"{_NARROW},z_max=0.02",
            fitted("all elements lie within |z| ≤ 0.02, where theirs are fine; linear beyond"),
        ),
    },
)
EXTREME = Case(
    "afr-extreme",
    "extreme case",
    (20, 50),
    np.inf,
    (*_METHODS, SECOND_LOG),
    "modified-policy-iteration:steps=60,",
    dict.fromkeys(GLOBAL, ("", inferred("global methods on our automatic domain; none is given"))),
)
