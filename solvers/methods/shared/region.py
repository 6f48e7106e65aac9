"""The domain of a global solution of a model file: where a simulation of the economy lives.

States are taken in logs where they are well above zero, and turned onto their principal axes.
Axes along which nothing moves, as with collinear states, are dropped (Judd, Maliar and Maliar
2011).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from growthlab.solvers.arrays import Array, Indices, Mask
from growthlab.solvers.methods.local.expansion import expansion
from growthlab.solvers.methods.local.taylor_rule import TaylorRule
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import (
    StepRule,
    drawn_shocks,
    linear_states,
    scales,
    stays_positive,
)

FEW_STATES = 4  # up to here, nodes can cover the region evenly
_FLAT, _THIN = 3e-4, 0.03  # standard deviations of an axis, in the states' own
_JITTER = 0.06  # of the region: it gives a curved, thin set some thickness
_NARROWEST = 2.0  # standard deviations from end to end
_BEND = 1.5  # times the mean distance from a constraint
_OFTEN = 0.1  # a share of the time
_FAR = 1.12  # times the nodes' reach
_PILOT = (50, 120)  # periods and paths


@dataclass(frozen=True)
class Cloud:
    """Simulated observations, a column each, with a row per unknown of the system but the leads."""

    rows: Array

    @classmethod
    def along(cls, rule: StepRule, start: Array, shocks: Array, kept: slice) -> "Cloud":
        values = rule.path(start, shocks)
        past = np.concatenate([start[None], values[:-1, rule.model.system.states]])
        panel = np.concatenate([past, values, shocks], axis=1)[kept]
        return cls(panel.swapaxes(0, 1).reshape(panel.shape[1], -1))

    def part(self, columns: Indices | Mask | slice) -> "Cloud":
        return Cloud(self.rows[:, columns])

    def loosened(self, stretch: float) -> "Cloud":
        """What a constraint often stops gets more room, whatever the other states are."""
        rows, rng = self.rows.copy(), np.random.default_rng(0)
        for row in rows:
            if (end := _usual_stop(row)) is not None:
                row[:] = end + stretch * (rng.permutation(row) - end)
        return Cloud(rows)

    def split(self, model: EquationModel) -> list[Array]:
        """Last period's states, today's variables and today's shocks."""
        return np.split(self.rows, np.cumsum([len(model.system.states), len(model.system.names)]))


def without_leads(model: EquationModel, unknowns: list[int]) -> list[int]:
    """From places among the system's unknowns to rows of a cloud."""
    first_lead = len(model.system.states) + len(model.system.names)
    return [n if n < first_lead else n - len(model.system.forward) for n in unknowns]


@lru_cache(maxsize=8)
def local_rule(model: EquationModel, order: int) -> TaylorRule:
    logged = stays_positive(model)
    return TaylorRule(model, *expansion(model, order, logged), logged, pruned=True)


def pilot_cloud(model: EquationModel) -> Cloud:
    """From the pruned rule of order 2, which sees variables that move only at that order."""
    rng, (periods, paths) = np.random.default_rng(0), _PILOT
    if not model.factor.size:
        periods, paths = 1, periods * paths // 4
    start, shocks = linear_states(model, paths, rng), drawn_shocks(model, periods, paths, rng)
    for order in (2, 1)[len(model.system.states) > 24 :]:
        cloud = Cloud.along(local_rule(model, order), start, shocks, slice(periods // 5, None))
        if np.isfinite(cloud.rows).all():
            break
    return cloud


@dataclass(frozen=True)
class Region:
    """A map from some rows of a cloud to coordinates in [-1, 1], which hold it `reach` times over.

    `deviations` are from the steady state; where `logged`, in logs of the distance from `origin`.
    """

    steady: Array
    logged: Mask
    origin: Array
    centre: Array
    forth: Array
    back: Array
    spread: Array
    radius: float

    @classmethod
    def around(cls, model: EquationModel, cloud: Cloud, rows: list[int], reach: float) -> "Region":
        def laid_out(values: Array | Mask, shocks: Array) -> Array:
            every = np.concatenate([values[model.system.states], values, shocks], dtype=float)
            return every[rows, None]

        values, none = cloud.rows[rows], np.zeros(len(model.shocks))
        steady, size = laid_out(model.steady, none), laid_out(scales(model), none + 1)
        lowest = values.min(axis=1, keepdims=True)
        logged = laid_out(stays_positive(model), none).astype(bool) & (lowest > 0.02 * steady)
        origin = np.zeros(steady.shape)
        for n, row in enumerate(values if model.constrained else ()):
            # A rule bends most just off a constraint, so distances from there are taken in logs.
            if (end := _usual_stop(row)) is not None:
                logged[n], origin[n] = True, end + _BEND * (end - row.mean())
        deviations = _deviations(values, steady, logged, origin)
        centre = deviations.mean(axis=1, keepdims=True)
        spread = deviations.std(axis=1, keepdims=True)
        moves = spread > 1e-9 * np.where(logged, 1, size)
        spread = np.where(moves, spread, 1e-3 * np.where(logged, 1, size))
        standard = (deviations - centre) / spread * moves
        variances, axes = np.linalg.eigh(standard @ standard.T / standard.shape[1])
        axes, sizes = axes[:, variances > _FLAT**2], variances[variances > _FLAT**2]
        sizes = np.sqrt(np.maximum(sizes, _THIN**2))
        # A state that a constraint stops gets an axis of its own, which ends where it does.
        stopped = [n for n, row in enumerate(standard) if moves[n] and any(_piled_up(row))]
        turn = (
            np.linalg.qr((axes * sizes)[stopped].T, "complete").Q if stopped else np.eye(len(sizes))
        )
        forth, back = turn.T @ (axes / sizes).T, axes * sizes @ turn
        turned = forth @ standard
        low, high = turned.min(axis=1, keepdims=True), turned.max(axis=1, keepdims=True)
        room = np.tile(np.maximum((high - low) * reach, _NARROWEST) - (high - low), 2) / 2
        room[:1] *= ~np.array(_piled_up(turned[0])) if stopped else 1
        middle, half = (
            (low - room[:, :1] + high + room[:, 1:]) / 2,
            (high - low + room.sum(axis=1, keepdims=True)) / 2,
        )
        radius = np.linalg.norm(_stretched(turned), axis=0).max()
        centre = centre + spread * back @ middle
        forth, back = forth / half / spread.T, spread * back * half.T
        return cls(steady, logged, origin, centre, forth, back, spread, max(float(radius), 1))

    @property
    def states(self) -> int:
        return len(self.forth)

    def deviations(self, values: Array) -> Array:
        return _deviations(values, self.steady, self.logged, self.origin)

    def coordinates(self, deviations: Array) -> Array:
        return self.forth @ (deviations - self.centre)

    def at(self, coordinates: Array) -> Array:
        """The values there."""
        deviations = self.centre + self.back @ coordinates
        return np.where(
            self.logged,
            self.origin + (self.steady - self.origin) * np.exp(deviations),
            self.steady + deviations,
        )

    def units(self, values: Array) -> Array:
        """The values' slopes in their deviations."""
        return np.where(self.logged, values - self.origin, 1)

    def is_far(self, values: Array, slack: float = _FAR) -> Mask:
        deviations = self.deviations(values)
        inside = self.coordinates(deviations)
        stray = np.abs(deviations - self.centre - self.back @ inside) / self.spread
        distance = np.maximum(
            np.linalg.norm(inside, axis=0) / self.radius, np.abs(inside).max(axis=0, initial=0)
        )
        return np.asarray((distance > slack) | (stray.max(axis=0, initial=0) > 100 * _FLAT))

    def held(self, coordinates: Array, limit: float) -> Array:
        """Drawn in to `limit` times the nodes' reach, beyond which a polynomial would explode."""
        boxed = np.minimum(np.maximum(coordinates, -limit), limit)
        distance = np.sqrt(np.einsum("in,in->n", boxed, boxed)) / (limit * self.radius)
        return np.asarray(boxed / np.maximum(distance, 1))

    def nodes(self, values: Array, count: int) -> Array:
        """Coordinates that cover the cloud `values`, stretched by the reach.

        With few states each is the farthest from those before, so that the edges are covered
        (Maliar and Maliar 2015). With many, that would leave only outliers.
        """
        rng = np.random.default_rng(0)
        points = _stretched(self.coordinates(self.deviations(values)))
        points = points[:, rng.permutation(max(points.shape[1], 2 * count)) % points.shape[1]]
        points = np.clip(points + _JITTER * rng.standard_normal(points.shape), -1, 1)
        if self.states > FEW_STATES:
            return points[:, :count]
        chosen, distance, lengths = [0], np.full(points.shape[1], np.inf), (points**2).sum(axis=0)
        for _ in range(count - 1):
            last = chosen[-1]
            distance = np.minimum(distance, lengths + lengths[last] - 2 * points[:, last] @ points)
            chosen.append(int(distance.argmax()))
        return points[:, chosen]


def _deviations(values: Array, steady: Array, logged: Mask, origin: Array) -> Array:
    deviations = values - steady
    if (rows := logged[:, 0]).any():
        deviations[rows] = np.log1p(deviations[rows] / (steady - origin)[rows])
    return deviations


def _piled_up(values: Array) -> tuple[bool, bool]:
    """Whether many observations stand at the very lowest value, and at the highest."""
    near = 1e-7 * np.ptp(values)
    low, high = values < values.min() + near, values > values.max() - near
    return bool(low.mean() > 0.002), bool(high.mean() > 0.002)


def _stretched(points: Array) -> Array:
    low, high = points.min(axis=1, keepdims=True), points.max(axis=1, keepdims=True)
    return np.asarray((2 * points - low - high) / (high - low))


def _usual_stop(values: Array) -> float | None:
    """The end of their range at which the values often stand."""
    near = 1e-7 * np.ptp(values) + 1e-12 * np.abs(values).max()
    ends = float(values.min()), float(values.max())
    return next((x for x in ends if _OFTEN < (np.abs(values - x) <= near).mean() < 1), None)
