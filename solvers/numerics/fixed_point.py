"""Fixed-point iteration with Anderson acceleration."""

from collections.abc import Callable

import numpy as np

from growthlab.solvers.arrays import Array
from growthlab.solvers.numerics.newton import ROUNDING, Iterate
from growthlab.solvers.numerics.stalling import ErrorHistory
from growthlab.solvers.progress import Budget


def fixed_point(
    update: Callable[[Array], Array],
    x: Array,
    tolerance: float,
    budget: Budget,
    memory: int = 12,
    damping: float = 1.0,
    longest_leap: float = np.inf,
    patience: int = 100,
) -> Iterate:
    """Iterate until `update` moves no element by more than `tolerance`.

    Each iterate mixes the last `memory` ones so as to cancel their residuals (Anderson 1965; a
    multi-secant root finder). `memory` = 0 is plain iteration. `damping` is the weight on the
    update. A mix that does much harm is dropped, and a run of plain steps follows it. No mix
    moves an element by more than `longest_leap`. It gives up once `patience` steps
    have not lowered the error.
    """
    shape = x.shape
    x = x.ravel()
    mixer = _Mixer(memory, x.size)
    fallback, best, mixed, plain_steps, setbacks = x, np.inf, False, 0, 0
    # Plain steps may be slow and sure. Mixed ones that gain as little are only wandering.
    history = ErrorHistory(tolerance, patience, 0.1 if memory else 0.01 * damping)
    while True:
        residual = update(x.reshape(shape)).ravel() - x
        error = float(np.abs(residual).max())
        budget.spend(error, x.reshape(shape))
        if error <= tolerance:
            return Iterate((x + damping * residual).reshape(shape))
        if not (mixed or np.isfinite(error)):
            return Iterate(fallback.reshape(shape), "The iteration produced non-finite values.")
        history.record(error)
        if history.stalled:
            return Iterate(fallback.reshape(shape), history.stall())
        if budget.exhausted:
            return Iterate(fallback.reshape(shape), history.out_of(budget, error))
        size = float(np.linalg.norm(residual))
        if mixed and not size < 3 * best:  # true for NaN
            setbacks += 1
            x, mixed, plain_steps = fallback, False, min(3 * setbacks, 30)
            mixer.forget()
            continue
        stepped = x + damping * residual
        if size < best or not mixed:
            fallback, best = stepped, size
        if plain_steps or not memory:
            x, plain_steps = stepped, max(plain_steps - 1, 0)
        else:
            x, mixed = mixer.mix(stepped, residual)
            if longest_leap < np.inf and (leap := np.abs(x - stepped).max()) > longest_leap:
                x = stepped + (x - stepped) * (longest_leap / leap)


class _Mixer:
    """The recent differences of iterates and residuals, in a ring."""

    def __init__(self, memory: int, size: int) -> None:
        self._steps = np.empty((memory, size))
        self._changes = np.empty((memory, size))
        self._gram = np.empty((memory, memory))
        self.forget()

    def forget(self) -> None:
        self._count = 0
        self._last: tuple[Array, Array] | None = None

    def mix(self, stepped: Array, residual: Array) -> tuple[Array, bool]:
        last, self._last = self._last, (stepped, residual)
        noise = ROUNDING * np.linalg.norm(residual)
        if last is None or not (scale := np.linalg.norm(residual - last[1])) > noise:
            return stepped, False
        slot = self._count % len(self._steps)
        self._count += 1
        held = min(self._count, len(self._steps))
        self._steps[slot] = (stepped - last[0]) / scale
        self._changes[slot] = (residual - last[1]) / scale
        changes = self._changes[:held]
        self._gram[slot, :held] = self._gram[:held, slot] = changes @ changes[slot]
        gram = self._gram[:held, :held] + 1e-12 * np.eye(held)
        return stepped - np.linalg.solve(gram, changes @ residual) @ self._steps[:held], True
