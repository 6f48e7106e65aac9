"""The Taylor expansion of the policy in (k, z, sigma) about the steady state.

The unknowns are the Taylor coefficients of g = (c, l, k'), where sigma scales the innovation in
z' = rho z + sigma e. The Euler equation, the resource constraint and the labour condition say
E H(k, z, g(k, z, sigma), z', g(k', z', sigma)) = 0 everywhere, so each Taylor term of E H is zero.

    Degree 1: the slope of k' in k is the stable root of a quadratic. The other slopes then solve
              linear equations, and those in sigma are zero.
    Degree n: the coefficients g_n solve the linear system M_n g_n = -r_n, where r_n holds the terms
              of degree n in E H under the lower degrees alone, and M_n depends on degree 1 only.

It ends at the order asked for; there is no tolerance.
Source: Aruoba, Fernández-Villaverde and Rubio-Ramírez (2003), sections 3.1, 3.2 and 3.5.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.errors import SolveError
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.protocol import Policy
from growthlab.solvers.numerics.monomials import Monomials, monomials
from growthlab.solvers.numerics.taylor import Series, variables_of

C, L, K = range(3)  # rows of the coefficient table: consumption, labour, next capital
Centre = tuple[float, float, float]  # the c, l and k about which a rule is expanded


@dataclass(frozen=True)
class TaylorPolicy:
    """Three polynomials for c, l and k', in relative or log deviations from `centre`.

    `coefficients[row, n]` multiplies monomial n of (capital's deviation, z - mean, sigma), where
    sigma scales the innovation and is 1 in the model itself. The three meet the resource constraint
    only up to their order; a `balanced` rule drops the first and consumes what is not invested.
    """

    model: GrowthModel
    logs: bool
    basis: Monomials
    coefficients: Array
    centre: Centre
    balanced: bool = False

    def __call__(self, k: Array, z: Array) -> Policy:
        capital, shock = self.deviation(k), z - self.model.process.mean
        rows = [_horner([_horner(terms, shock) for terms in row], capital) for row in self._table]
        return self.policy(k, z, rows)

    @cached_property
    def _table(self) -> list[list[list[float]]]:
        """By row, power of capital and power of the shock."""
        order = self.basis.order
        table = np.zeros((3, order + 1, order + 1))
        in_k, in_z, _ = self.basis.powers.T
        place: Any = (slice(None), in_k, in_z)
        np.add.at(table, place, self.coefficients)
        return [[terms[: order + 1 - n] for n, terms in enumerate(row)] for row in table.tolist()]

    def deviation(self, k: Array) -> Array:
        ratio = k / self.centre[K]
        return np.log(ratio) if self.logs else ratio - 1

    def policy(self, k: Array, z: Array, deviations: Any) -> Policy:
        """The choices with these deviations of c, l and k', cut off at zero investment if due."""
        model = self.model
        c, l, k_next = _levels(self.centre, self.logs, deviations)
        if model.constrained:
            # The other choices follow from k', or consumption would jump where the cut begins.
            return model.nearest_feasible(k, z, k_next)
        i, y = k_next - model.capital_floor(k), model.output(k, z, l)
        if self.balanced:
            c = y - i
        return Policy(c, l, i, y, k_next, np.array(1.0), model.log_marginal_utility(c, l))


def _horner(coefficients: list[Any], x: Array) -> Any:
    total = coefficients[-1]
    for coefficient in coefficients[-2::-1]:
        total = total * x + coefficient
    return total


def expand(model: GrowthModel, order: int, logs: bool) -> TaylorPolicy:
    """Solve for the coefficients, one degree at a time.

    The first degree is a saddle-path problem. Each later one enters the equilibrium conditions
    linearly, given the lower degrees, whose residual comes from Taylor arithmetic.
    """
    centre = steady_centre(model)
    today, tomorrow, first, _ = _linearise(model, logs, centre)
    basis = monomials(3, order)
    coefficients = np.zeros((3, basis.size))
    coefficients[:, 1:3] = first
    # Today's k' also acts through tomorrow's c and l.
    today = today + np.outer(tomorrow @ first[:, 0], np.eye(3)[K])
    for degree in range(2, order + 1):
        step = _TruncatedSeries(model, degree)
        lower = coefficients[:, : step.basis.size]
        residuals = step.residuals(lower, logs)
        top = step.basis.degrees == degree
        linear = np.kron(today, np.eye(top.sum())) + np.kron(tomorrow, step.shift(first[K])[top].T)
        lower[:, top] = -np.linalg.solve(linear, residuals[:, top].ravel()).reshape(3, -1)
    return TaylorPolicy(model, logs, basis, coefficients, centre)


def linear_about(model: GrowthModel, logs: bool, centre: Centre) -> TaylorPolicy:
    """The stable solution of the conditions linearised at any point.

    Away from the steady state they leave a residual there, which gives the rule an intercept.
    """
    today, tomorrow, first, residuals = _linearise(model, logs, centre)
    lasting = today + tomorrow + np.outer(tomorrow @ first[:, 0], np.eye(3)[K])
    coefficients = np.column_stack([-np.linalg.solve(lasting, residuals), first, np.zeros(3)])
    return TaylorPolicy(model, logs, monomials(3, 1), coefficients, centre)


def steady_centre(model: GrowthModel) -> Centre:
    steady = model.steady_state
    return steady.c, steady.l, steady.k


class _TruncatedSeries:
    """Series in (k, z, sigma, innovation), truncated at one degree."""

    def __init__(self, model: GrowthModel, degree: int) -> None:
        self.model = model
        self.basis, self.wide = monomials(3, degree), monomials(4, degree)
        self.k, self.z, self.sigma, innovation = variables_of(self.wide)
        self.z_next = model.process.rho * self.z + innovation
        self.embedding = self.wide.position(np.pad(self.basis.powers, ((0, 0), (0, 1))))
        # Expectation: the innovation to the power j becomes sigma^j times its j-th moment.
        powers = self.wide.powers
        self.averaged = self.basis.position(powers[:, :3] + np.outer(powers[:, 3], [0, 0, 1]))
        self.moments = model.process.innovation_moments(degree)[powers[:, 3]]
        z_powers, sigma_powers = self.z_next.powers(), self.sigma.powers()
        self.exogenous = {
            (j, m): z_powers[j] * sigma_powers[m]
            for j in range(degree + 1)
            for m in range(degree + 1 - j)
        }

    def residuals(self, coefficients: Array, logs: bool) -> Array:
        """The expected equilibrium conditions under this policy, a row each."""
        widened = np.zeros((3, self.wide.size))
        widened[:, self.embedding] = coefficients
        today = [Series(self.wide, row) for row in widened]
        tomorrow = [Series(self.wide, row) for row in coefficients @ self._monomials_at(today[K])]
        states = self.k, self.z, self.z_next
        conditions = _equilibrium_residuals(
            self.model, logs, steady_centre(self.model), states, today, tomorrow
        )
        return np.array([self._expect(condition.coefficients) for condition in conditions])

    def shift(self, slopes: Array) -> Array:
        """Row n: the top-degree terms of E[monomial n tomorrow] under the linear rule for k'."""
        top = self.basis.degrees == self.basis.order
        rows = self._monomials_at(slopes[0] * self.k + slopes[1] * self.z)
        return np.array([self._expect(row)[top] for row in rows])

    def _monomials_at(self, k_next: Series) -> Array:
        k_powers = k_next.powers()
        products = [k_powers[i] * self.exogenous[j, m] for i, j, m in self.basis.powers.tolist()]
        return np.array([product.coefficients for product in products])

    def _expect(self, coefficients: Array) -> Array:
        return np.bincount(self.averaged, coefficients * self.moments, self.basis.size).view(float)


def _linearise(model: GrowthModel, logs: bool, centre: Centre) -> tuple[Array, Array, Array, Array]:
    """Jacobians in today's and tomorrow's (c, l, k'), the stable rule's slopes in (k, z), and the
    conditions' residuals at the centre."""
    x = variables_of(monomials(9, 1))
    conditions = _equilibrium_residuals(model, logs, centre, x[:3], x[3:6], x[6:])
    jacobian = np.array([condition.coefficients[1:] for condition in conditions])
    (by_k, by_z, by_z_next), today, tomorrow = jacobian.T[:3], jacobian[:, 3:6], jacobian[:, 6:]

    # The two static conditions make (c, l) linear in k and k'; the Euler equation is then a
    # quadratic in the slope of k'.
    static = -np.linalg.solve(today[1:, :K], np.stack([by_k[1:], today[1:, K]], axis=1))
    now, later = today[0, :K] @ static, tomorrow[0, :K] @ static
    square, linear, constant = later[1], now[1] + later[0] + today[0, K], now[0] + by_k[0]
    spread = np.sqrt(linear**2 - 4 * square * constant)
    slope = float(-2 * constant / (linear + np.copysign(spread, linear)))  # the smaller root
    if not abs(slope) < 1:
        raise SolveError("The linearised model has no stable root. Try a less extreme calibration.")
    in_k = np.append(static @ [1, slope], slope)

    rho = model.process.rho
    impact = today + np.outer(tomorrow @ in_k, np.eye(3)[K]) + rho * tomorrow
    in_z = -np.linalg.solve(impact, by_z + rho * by_z_next)
    residuals = np.array([condition.coefficients[0] for condition in conditions])
    return today, tomorrow, np.stack([in_k, in_z], axis=1), residuals


def _equilibrium_residuals(
    model: GrowthModel, logs: bool, centre: Centre, states: Any, today: Any, tomorrow: Any
) -> list[Series]:
    c, l, k_next = _levels(centre, logs, today)
    c_next, l_next, _ = _levels(centre, logs, tomorrow)
    (k, z, z_next), mean = states, model.process.mean
    capital = centre[K] * (k.exp() if logs else k + 1)
    return model.equilibrium_conditions(
        (capital, z + mean, c, l), k_next, (z_next + mean, c_next, l_next)
    )


def _levels(centre: Centre, logs: bool, deviations: Any) -> list[Any]:
    return [
        level * (np.exp(deviation) if logs else deviation + 1)
        for level, deviation in zip(centre, deviations, strict=True)
    ]
