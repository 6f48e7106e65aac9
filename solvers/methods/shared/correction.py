"""What a global method on a model file solves for: a correction to the linear rule, on a region."""

import dataclasses
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.shared.region import FEW_STATES, Region
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.numerics.bases import LocalCubics, Tents
from growthlab.solvers.numerics.many_states import Grid, Products, Space, polynomials, terms
from growthlab.solvers.numerics.monomials import count
from growthlab.solvers.numerics.quadrature import Quadrature, normal_rule

MAX_TERMS, MAX_TOMORROWS, MAX_GRID_STATES = 4000, 3_000_000, 4
USUAL_REACH = 1.25
_OVERSHOOT = {False: 1e4, True: 10.0}  # how far a polynomial may grow outside, by kinks
_USUAL_TERMS = {False: 130, True: 200}
_CUBIC_TERMS = 500  # up to here, degree 3 is worth its cost
_EDGE_DISCOUNT = 3  # the log of the middle's weight over the edge's
_CORE = 0.66  # with many states and a kink, nodes keep to this share of the region
_GRID_POINTS = {0: 4, 1: 81, 2: 25, 3: 9, 4: 7}  # a side, by the number of states


@dataclass(frozen=True)
class Design:
    """What is None follows the number of states. `basis` is "grid", "sample" for a complete one
    that is fitted on the simulation itself, or a kind of polynomial."""

    basis: str = "complete"
    degree: int | None = None
    quadrature: int | None = None  # nodes per shock
    reach: float = USUAL_REACH
    periods: int | None = None
    seed: int = 0

    def resolved(self, model: EquationModel, states: int) -> "Design":
        degree, kinked = self.degree, model.constrained
        if self.basis == "grid":
            if states > MAX_GRID_STATES:
                raise InputError(
                    f"A grid can have at most {MAX_GRID_STATES} states, and this model has "
                    f"{states}. Use pea-collocation."
                )
            degree = degree or _GRID_POINTS[states]
        elif degree is None:
            most = {"sample": 5 if kinked else 4, "smolyak": 4}.get(self.basis, 10 if kinked else 7)
            fitting = (
                n for n in range(most, 1, -1) if self._terms(states, n) <= _USUAL_TERMS[kinked]
            )
            degree = next(fitting, 2)
            if self.basis != "smolyak" and self._terms(states, 3) <= _CUBIC_TERMS:
                degree = max(degree, 3)
        design = dataclasses.replace(self, degree=degree)
        if self.basis != "grid" and design._terms(states, min(degree, 40)) > MAX_TERMS:
            raise InputError(
                f"With {states} states, this basis of degree {degree} has over {MAX_TERMS:,} "
                "terms. Lower the degree, use basis=complete, or use perturbation."
            )
        if design.node_count(states) * design._tomorrows(model) > MAX_TOMORROWS:
            raise InputError(
                f"The nodes times the quadrature's are more than the limit, {MAX_TOMORROWS:,}. "
                "Lower the degree, the points or the quadrature."
            )
        return design

    def node_count(self, states: int) -> int:
        assert self.degree is not None
        if self.basis == "grid":
            return int(self.degree**states)
        spare = {"sample": 12, "complete": 4 if states <= FEW_STATES else 2.5}.get(self.basis, 1)
        return int(spare * self._terms(states, self.degree))

    def rule(self, model: EquationModel) -> Quadrature:
        return normal_rule(model.factor.shape[1], self._tomorrows(model), model.constrained)

    def _tomorrows(self, model: EquationModel) -> int:
        shocks, degree = model.factor.shape[1], self.degree or 2
        if self.quadrature is not None:
            return int(self.quadrature**shocks)
        if model.constrained:
            return {0: 1, 1: 17 + 2 * min(degree, 12), 2: 81, 3: 64}.get(
                shocks, 2 * shocks**2 + 1 if shocks <= 6 else 2 * shocks
            )
        if self.basis == "grid":
            return {0: 1, 1: 5, 2: 9}.get(shocks, 2 * shocks)
        side = min(max(degree // 2 + 2, 3), 9)
        return int(side**shocks) if shocks <= 2 else 2 * shocks**2 + 1 if degree > 3 else 2 * shocks

    def _terms(self, states: int, degree: int) -> int:
        if self.basis == "sample":
            return count(states, degree)
        return terms(self.basis, states, min(degree, 12) if self.basis == "smolyak" else degree)


@dataclass(frozen=True)
class Correction:
    """Functions `linear` @ deviations + a sum over `space`, which is held level far outside."""

    region: Region
    space: Space
    linear: Array
    coefficients: Array
    limit: float

    def __call__(self, values: Array) -> Array:
        deviations = self.region.deviations(values)
        return self.linear @ deviations + self.space.values(
            self.coefficients, self._held(deviations)
        )

    def slopes(self, values: Array) -> Array:
        """In the values, by (point, function, value)."""
        region = self.region
        free = region.coordinates(region.deviations(values))
        held = region.held(free, self.limit)
        inside = self.space.slopes(self.coefficients, held)
        boxed = np.clip(free, -self.limit, self.limit)
        if (drawn := np.flatnonzero((held != boxed).any(axis=0))).size:  # no slope along the ray
            lengths = [np.linalg.norm(x[:, drawn], axis=0) for x in (held, boxed)]
            ray, slopes = boxed[:, drawn] / lengths[1], inside[:, :, drawn]
            along = (slopes * ray).sum(axis=1, keepdims=True) * ray
            inside[:, :, drawn] = (slopes - along) * lengths[0] / lengths[1]
        inside *= boxed == free
        total = np.moveaxis(inside, -1, 0) @ region.forth + self.linear
        return np.asarray(total / region.units(values).T[:, None])

    def basis(self, values: Array) -> Array:
        assert isinstance(self.space, Products)
        return self.space.matrix(self._held(self.region.deviations(values)))

    def with_coefficients(self, coefficients: Array) -> "Correction":
        return dataclasses.replace(self, coefficients=coefficients.reshape(self.coefficients.shape))

    def _held(self, deviations: Array) -> Array:
        return np.nan_to_num(self.region.held(self.region.coordinates(deviations), self.limit))


class Fit:
    """The nodes of a design on a region, and the coefficients that best match values there."""

    def __init__(self, design: Design, region: Region, cloud: Array, kinked: bool) -> None:
        assert design.degree is not None
        self.region, states, count = region, region.states, design.node_count(region.states)
        self.space: Space
        self._cloud = cloud[:, ::10]
        if design.basis == "grid":
            side = np.linspace(-1, 1, design.degree)
            self.space = grid = Grid(
                LocalCubics(side) if states < 4 and len(side) > 3 else Tents(side), states
            )
            # The far corners may have no solution, and take that of the region's edge.
            self.limit, self.coordinates = 1.0, region.held(grid.nodes, 1.1)
        else:
            kind = "complete" if design.basis == "sample" else design.basis
            self.space, nodes = polynomials(kind, states, design.degree)
            self.limit = math.cosh(math.acosh(_OVERSHOOT[kinked]) / max(self.space.highest, 1))
            if design.basis == "sample":
                picks = np.linspace(0, cloud.shape[1] - 1, min(count, cloud.shape[1])).astype(int)
                nodes = region.coordinates(region.deviations(cloud[:, picks]))
            elif nodes is not None:
                self.region = dataclasses.replace(region, radius=math.sqrt(states))
            core = _CORE if kinked and states > FEW_STATES else 1
            self.coordinates = core * region.nodes(cloud, count) if nodes is None else nodes
        self.values = region.at(self.coordinates)
        self.deviations = region.deviations(self.values)

    @cached_property
    def projector(self) -> Array:
        """Least squares. Where it is ill-conditioned, tiny singular values are left out."""
        assert isinstance(self.space, Products)
        basis = self.space.matrix(self.coordinates) * self._weights
        if self.space.highest <= 3 and basis.shape[1] > 2 * len(basis) > 200:
            gram = basis @ basis.T
            gram[np.diag_indices(len(gram))] *= 1 + 1e-12
            return np.asarray(cho_solve(cho_factor(gram), basis * self._weights).T)
        return np.asarray(self._weights[:, None] * np.linalg.pinv(basis, rtol=1e-11))

    @cached_property
    def _weights(self) -> Array:
        """The edges are seldom visited, and a kink or a pole there must not spoil the middle."""
        middle = self.region.coordinates(self.region.deviations(self._cloud)).mean(
            axis=1, keepdims=True
        )
        distance = np.linalg.norm(self.coordinates - middle, axis=0)
        return np.asarray(np.exp(-_EDGE_DISCOUNT * (distance / (distance.max() + 1e-300)) ** 2))

    @cached_property
    def metric(self) -> Array:
        """Turns coefficients into numbers as large as the function's values at the nodes."""
        assert isinstance(self.space, Products)
        basis = self.space.matrix(self.coordinates).T / math.sqrt(self.values.shape[1])
        return np.linalg.qr(np.vstack([basis, 1e-9 * np.eye(self.space.size)]), "r")

    def coefficients(self, gaps: Array) -> Array:
        """For these gaps from the linear rule at the nodes."""
        return gaps if isinstance(self.space, Grid) else gaps @ self.projector

    def correction(self, linear: Array, gaps: Array) -> Correction:
        return Correction(self.region, self.space, linear, self.coefficients(gaps), self.limit)
