"""The frame in which a model file's methods are drawn: a line through its states."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from growthlab.figures.scene import ShockLevels, intervals
from growthlab.figures.sheets import Landmarks, Note, Range, number
from growthlab.solvers.arrays import Array
from growthlab.solvers.diagnostics.equations.scores import common_states
from growthlab.solvers.errors import InputError
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.equations.blocks import blocks_of
from growthlab.solvers.models.equations.coordinates import binding, coordinates, described
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.equations.rules import scales, state_spread, stays_positive
from growthlab.solvers.solution import Solution, step_rule

LINEAR = "perturbation:order=1"
MOST_VARIABLES, _USUAL_VARIABLES = 9, 4
_POINTS = 121
_LEVELS = np.linspace(-2.5, 2.5, 11)  # standard deviations of the second state
_REACH = 2.8  # and of the first, to each side
_ALIKE = {
    False: 0.9,
    True: 0.9999,
}  # a correlation that bars a second state, by whether it is given
_STILL = 1e-9


class FileScene:
    """The state `axis` varies, `second` is held at a level, and the others are at their expected
    values given those two. A global `guide` moves the frame to where its economy lives."""

    def __init__(
        self, model: EquationModel, display: Mapping[str, Any], guide: Solution | None = None
    ) -> None:
        self.model, self.guide, self.notes = model, guide, list[Note]()
        self.rows = coordinates(model)
        if not self.rows:
            raise InputError("This model has no states and no shocks, so nothing ever moves.")
        self._far: dict[int, Array] = {}
        self._measure_spread()
        self.variables = self._variables(display["variables"])
        self.axis = self._given(display["axis"]) or self._usual_axis()
        self.second = self._given(display["second_axis"], self.axis) or self._usual_second()
        self._guide_rule = step_rule(solved(model, LINEAR))
        automatic = not (display["axis"] or display["second_axis"])
        if model.constrained and automatic and self.second and self._kinks_in_view().max() <= 0:
            self.axis, self.second = self.second, self.axis
            if self._kinks_in_view().max() <= 0:
                self.axis, self.second = self.second, self.axis
        self._follow_guide()
        level = display["shock_level"]
        self.row = self._usual_row() if level is None else round(level * (len(self.levels) - 1))
        self.level = float(self.levels[self.row])
        self.x = np.linspace(*self._x_range(self.level), _POINTS)

    @property
    def levels(self) -> Array:
        if (row := self.rows.get(self.second)) is None:
            return np.zeros(1)
        return np.unique(
            np.clip(self._centre[row] + self._sd[row] * _LEVELS, *self._limits[:, row])
        )

    def states(self, x: Array, level: Array | float) -> tuple[Array, Array]:
        """Last period's states and today's shocks."""
        rows, count = self._axes, len(self.model.system.states)
        given = np.array(np.broadcast_arrays(x, level)[: len(rows)]).reshape(len(rows), -1)
        slopes = self._covariance[:, rows] @ np.linalg.pinv(self._covariance[np.ix_(rows, rows)])
        points = self._centre[:, None] + slopes @ (given - self._centre[rows, None])
        points = np.clip(points, *self._limits[..., None])
        points[rows] = given
        return points[:count], points[count:]

    def previous(self, past: Array) -> dict[str, Array]:
        """By the keys that `step` takes."""
        keys = {row: key for key, row in self.model.system.keys.items()}
        return {keys[n]: x for n, x in zip(self.model.system.states, past, strict=True)}

    @property
    def x_range(self) -> Range:
        return float(self.x[0]), float(self.x[-1])

    @property
    def held(self) -> str:
        return f"{self.second} = {number(round(self.level, 12), 3)}" if self.second else ""

    @property
    def picked(self) -> ShockLevels:
        choices = {"axis": self.axis, "second_axis": self.second}
        choices["variables"] = ",".join(self.variables)
        return ShockLevels(self.levels, self.row, self.second, choices)

    @property
    def explanation(self) -> str:
        others = len(self.model.system.states) > sum("(" in x for x in (self.axis, self.second))
        rest = " The other states are at their expected values, given the axes." * others
        return f"A name with (-1) is last period's value.{rest}" if self.model.states else ""

    def title(self, name: str, room: int = 30) -> str:
        return described(self.model, name, room)

    def marks(self) -> Landmarks:
        row, spans = self.rows[self.axis], []
        if self.model.constrained:
            spans = intervals(self.x, binding(self._guide_rule, *self.states(self.x, self.level)))
        whose = "" if self.guide else " under the linear rule"
        return Landmarks(float(self._steady[row]), None, spans, f"a constraint binds{whose}")

    @property
    def _axes(self) -> list[int]:
        return [self.rows[name] for name in (self.axis, self.second) if name]

    def _measure_spread(self) -> None:
        """Under the linear rule. What it holds still gets a tenth of its scale."""
        model, states = self.model, self.model.system.states
        spread, count = state_spread(model), len(states)
        self._steady = np.append(model.steady[states], np.zeros(len(model.shocks)))
        self._covariance = np.zeros((len(self._steady),) * 2)
        self._covariance[:count, :count] = spread @ spread.T
        self._covariance[count:, count:] = model.covariance
        sizes = np.append(scales(model)[states], np.full(len(model.shocks), 0.1))
        self._sd = np.sqrt(self._covariance.diagonal())
        self._moves = self._sd > _STILL * sizes
        self._covariance *= self._moves * self._moves[:, None]
        self._sd, self._centre = np.where(self._moves, self._sd, sizes / 10), self._steady.copy()
        positive = np.append(stays_positive(model)[states], np.zeros(len(model.shocks), bool))
        self._limits = np.array([np.where(positive, self._steady / 5, -np.inf), np.inf + sizes])

    def _follow_guide(self) -> None:
        """Only where the linear rule is far off, so that the frame seldom jumps."""
        if self.guide is None:
            return
        self._guide_rule = step_rule(self.guide)
        if not self.model.factor.size:
            return
        for row, values in enumerate(common_states(self.guide)[0]):
            if (size := values.std()) <= _STILL * self._sd[row]:
                continue
            for side, end in enumerate((values.min(), values.max())):
                if (np.abs(values - end) < 1e-7 * size).mean() > 0.01:  # a constraint stops it
                    self._limits[side, row] = end
            shifted = abs(values.mean() - self._centre[row]) > 0.5 * self._sd[row]
            if shifted or not self._moves[row] or not 0.7 < size / self._sd[row] < 1.4:
                self._centre[row], self._sd[row], self._far[row] = values.mean(), size, values

    def _x_range(self, level: float) -> Range:
        row, *other = self._axes
        if row in self._far:
            low, high = np.quantile(self._far[row], [0.003, 0.997])
            return float(low), float(high)
        centre, reach = self._centre[row], _REACH * self._sd[row]
        if other:
            together = self._correlation(row, other[0])
            centre += (
                together * self._sd[row] * (level - self._centre[other[0]]) / self._sd[other[0]]
            )
            reach *= max(np.sqrt(max(1 - together**2, 0)), 0.2)
        low, high = np.clip([centre - reach, centre + reach], *self._limits[:, row])
        return float(low), float(max(high, low + reach))

    def _correlation(self, a: int, b: int) -> float:
        scale = np.sqrt(self._covariance[a, a] * self._covariance[b, b])
        return float(self._covariance[a, b] / scale) if scale else 0.0

    def _usual_row(self) -> int:
        """The level nearest the middle at which a kink is in full view, if there is one."""
        middle = len(self.levels) // 2
        if not self.model.constrained:
            return middle
        seen = self._kinks_in_view()
        return int((seen - 1e-3 * np.abs(np.arange(len(seen)) - middle)).argmax())

    def _kinks_in_view(self) -> Array:
        """At each level, the share of the axis in the rarer regime, up to a quarter."""
        lines = [self.states(np.linspace(*self._x_range(y), 15), y) for y in self.levels]
        binds = binding(self._guide_rule, *(np.hstack(part) for part in zip(*lines, strict=True)))
        shares = binds.reshape(len(lines), -1).mean(axis=1)
        return np.asarray(np.minimum(np.minimum(shares, 1 - shares), 0.25))

    def _influence(self) -> dict[str, float]:
        """How much of the variables' movement each state or shock accounts for."""
        model, linear = self.model, self.model.linear
        slopes = np.hstack([linear.on_states, linear.on_shocks])[
            blocks_of(model.system).core.variables
        ]
        effects = np.abs(slopes) * self._sd
        totals = effects.sum(axis=1, keepdims=True)
        shares = (effects / np.where(totals > _STILL * totals.max(initial=0), totals, np.inf)).sum(
            0
        )
        return {name: round(float(shares[row]), 6) for name, row in self.rows.items()}

    def _usual_axis(self) -> str:
        """The most persistent state that the economy chooses, such as capital."""
        model, influence = self.model, self._influence()
        states, given = model.system.states, blocks_of(model.system).exogenous.variables
        chosen = [
            name
            for name, row in self.rows.items()
            if row < len(states) and states[row] not in given and influence[name] > 1e-6
        ]
        stays = np.abs(model.linear.transition.diagonal())
        if chosen:
            return max(
                chosen, key=lambda x: (self._moves[self.rows[x]], stays[self.rows[x]].round(6))
            )
        return max(self.rows, key=lambda x: (self._moves[self.rows[x]], influence[x]))

    def _usual_second(self) -> str:
        first, influence = self.rows[self.axis], self._influence()
        system = self.model.system
        given = set(np.flatnonzero(np.isin(system.states, blocks_of(system).exogenous.variables)))
        others = [
            name
            for name, row in self.rows.items()
            if row != first
            and self._moves[row]
            and abs(self._correlation(first, row)) < _ALIKE[row in given]
        ]
        return max(others, key=influence.__getitem__, default="")

    def _given(self, name: str, taken: str = "") -> str:
        if name and name not in self.rows:
            self.notes.append(Note("Axis", f"This model has no state or shock {name[:40]}."))
        return name if name in self.rows and name != taken else ""

    def _variables(self, text: str) -> list[str]:
        model, wanted = self.model, [name.strip() for name in text.split(",") if name.strip()]
        if unknown := [name[:40] for name in wanted if name not in model.variables]:
            self.notes.append(Note("Variables", f"This model has no {', '.join(unknown[:5])}."))
        known = [name for name in dict.fromkeys(wanted) if name in model.variables]
        return known[:MOST_VARIABLES] or usual_variables(model)


def usual_variables(model: EquationModel) -> list[str]:
    """The file's own first ones, after those that a constraint bounds."""
    system = model.system
    given = {system.names[n] for n in blocks_of(system).exogenous.variables}
    kinked = [system.equations[system.origins[row]] for _, row in system.kinks]
    bounded = [
        each.bounds.variable if each.bounds else each.left.value[0]
        for each in kinked
        if each.bounds or each.left.op == "symbol"
    ]
    ranked = dict.fromkeys([*bounded[:2], *system.contents.reported, *model.variables])
    names = [name for name in ranked if name in model.variables and name not in given]
    return sorted(names[:_USUAL_VARIABLES] or model.variables[:1], key=model.variables.index)
