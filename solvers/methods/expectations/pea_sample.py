"""The simulated sample of conventional PEA, and how it responds to the coefficients."""

from collections.abc import Callable
from typing import Any

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.methods.shared.first_guess import Guess
from growthlab.solvers.methods.shared.formulations import Formulation, WrightWilliamsExpectation
from growthlab.solvers.models.protocol import Model, Policy, log_marginal_value
from growthlab.solvers.models.shocks import AR1
from growthlab.solvers.numerics import paths
from growthlab.solvers.numerics.bases import Polynomials
from growthlab.solvers.numerics.chains import linear_recursion
from growthlab.solvers.numerics.spaces import SpectralSpace

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))  # its multiples spread out and never repeat
_TRANSITIONS = (3, 400)  # periods, and starting points
_NUDGE = 1e-7  # finite-difference step: truncation against rounding
_ROUGH_PATH = 0.01  # tolerance of the path under the guess, which only gives a start
_ACCURATE_PATH = 1e-8  # of the path under the coefficients: passes against noise in the regression
_FLAT_PATH = 1e-10  # of a path that hardly varies, so that its variation is resolved


def noiseless(model: Model) -> bool:
    process = model.process
    return process.sigma < 1e-9 if isinstance(process, AR1) else process.std == 0


class Sample:
    """One draw of shocks, and the economy's path along it, held inside the space's domain.

    Without shocks the economy comes to rest and a regression has nothing to fit, so the sample
    is then many short transitions from across the domain. A root finder's trial coefficients can
    be too wild to simulate quickly; unless `patient`, they give NaN and are rejected.
    """

    def __init__(
        self, formulation: Formulation, space: SpectralSpace, periods: int, seed: int, patient: bool
    ) -> None:
        model, axis, self.formulation = formulation.model, space.capital.axis, formulation
        self._reads_ahead = isinstance(formulation, WrightWilliamsExpectation)
        self.model, self.space, self.bounds = model, space, (axis.low, axis.high)
        if not noiseless(model):
            self.z = model.process.draw(periods + 1, 1, np.random.default_rng(seed))[:, 0]
            self.k = np.full(self.z.shape, np.clip(model.steady_state.k, *self.bounds))
        else:
            self.z = np.full(_TRANSITIONS, model.process.mean)
            if isinstance(space.shock, Polynomials):  # a shock that only decays, from many starts
                spread = np.cos(np.arange(_TRANSITIONS[1]) * _GOLDEN_ANGLE)
                decay = model.process.rho ** np.arange(_TRANSITIONS[0])
                self.z = np.outer(decay, space.shock.axis.from_unit(spread))
            starts = axis.from_unit(np.linspace(-0.999, 0.999, _TRANSITIONS[1]))
            self.k = np.tile(starts, (_TRANSITIONS[0], 1))
        self.by_shock = space.shock.matrix(self.z)
        self._terms = np.nonzero(space.active)
        self._by_shock_term = np.asfortranarray(self.by_shock[..., self._terms[1]])
        self._patient = patient
        self._last: tuple[Array, Array, Array] | None = None

    def under_guess(self, guess: Guess) -> Policy:
        def choices(k: Array, periods: Any) -> Policy:
            z = self.z[periods]
            free = self.model.from_control(k, z, guess(k, z))
            if not self.model.constrained:
                return free
            return self.model.from_expectation(k, z, free.log_marginal_utility)

        rough = self._simulate(choices, _ROUGH_PATH)
        # Under small shocks even a constant path is that close, and gives nothing to regress on.
        return rough if np.ptp(self.k) else self._simulate(choices, _FLAT_PATH)

    def under(self, coefficients: Array) -> tuple[Array, Array]:
        """Regressors, and the log of what is expected, for each period but the last."""
        full = np.zeros(self.space.active.shape)
        full[self._terms] = coefficients
        # In this layout time runs fastest, as the passes over the path do.
        self._table = (full @ np.moveaxis(self.by_shock, -1, -2)).swapaxes(-1, -2)
        if self._last is not None:  # predict the path, so that simulating it takes fewer passes
            known, path, response = self._last
            self.k = np.clip(path + response @ (coefficients - known), *self.bounds)
        self._coefficients, self._policy = (
            coefficients,
            self._simulate(self._choices, _ACCURATE_PATH),
        )
        self._realised = self._marginal_value(self.k, self._policy)
        self._regressors = self.regressors(self.read_at(self._policy))
        return _rows(self._regressors[:-1]), self._realised[1:].ravel()

    def responses(self) -> tuple[Array, Array, Array]:
        """Derivatives at the last coefficients, a row per period.

        They are of the regressors' capital and of the realised value in the coefficients, and of
        the regressors in their capital.
        """
        k, x, policy = self.k, self._regressors, self._policy
        nudge = _NUDGE * np.maximum(k, 1e-3 * self.bounds[1])
        nudged_x = self.regressors(self.read_at(policy) + nudge)
        richer, keener = self._choices(k + nudge, ...), self._choices(k, ..., _NUDGE)
        free = (self.bounds[0] < policy.k_next) & (policy.k_next < self.bounds[1])
        slope = free * (richer.k_next - policy.k_next) / nudge
        push = np.zeros(x.shape, order="F")
        push[1:] = (free * (keener.k_next - policy.k_next) / _NUDGE)[:-1, ..., None] * x[:-1]
        if k.ndim == 1:
            capital = linear_recursion(slope[:-1], push)
        else:
            capital = push
            for period in range(1, len(k)):
                capital[period] += slope[period - 1, :, None] * capital[period - 1]
        self._last = self._coefficients, k, capital
        by_capital = (self._marginal_value(k + nudge, richer) - self._realised) / nudge
        by_fit = (self._marginal_value(k, keener) - self._realised) / _NUDGE
        realised = by_capital[..., None] * capital + by_fit[..., None] * x
        return (
            _rows(capital[1:] if self._reads_ahead else capital[:-1]),
            _rows(realised[1:]),
            _rows(((nudged_x - x) / nudge[..., None])[:-1]),
        )

    def read_at(self, policy: Policy) -> Array:
        """The capital of which the expectation is a function, along the path."""
        return np.clip(policy.k_next, *self.bounds) if self._reads_ahead else self.k

    def regressors(self, k: Array) -> Array:
        return self.space.capital.matrix(k)[..., self._terms[0]] * self._by_shock_term

    def _choices(self, k: Array, periods: Any, shift: float = 0.0) -> Policy:
        def expectation(capital: Array) -> Array:
            return self.space.capital.combine(self._table[periods], capital)[None] + shift

        return self.formulation.policy(k, self.z[periods], expectation)[0]

    def _marginal_value(self, k: Array, policy: Policy) -> Array:
        return log_marginal_value(self.model, k, self.z, policy) + np.log(self.model.beta)

    def _simulate(self, choices: Callable[[Array, Any], Policy], tolerance: float) -> Policy:
        latest: list[Any] = [None, None]

        def step(k: Array, periods: Any) -> Array:
            latest[:] = k, choices(k, periods)  # the last call is usually on the finished path
            return np.clip(latest[1].k_next, *self.bounds)

        if self.k.ndim > 1:
            self.k = paths.march(step, self.k[0], self.k.shape)
        elif self._patient or self._last is None:
            self.k = paths.long_path(step, self.k, self.bounds, tolerance)
        elif (path := paths.relax(step, self.k, self.bounds, tolerance)) is not None:
            self.k = path
        else:
            return choices(self.k * np.nan, slice(None))
        return latest[1] if latest[0] is self.k else choices(self.k, slice(None))


def _rows(values: Array) -> Array:
    return values.reshape(-1, values.shape[-1])
