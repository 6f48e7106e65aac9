"""Whether an iteration is still getting anywhere, and what to tell the user if it is not."""

import math

import numpy as np

from growthlab.solvers.numerics.newton import ROUNDING, out_of_iterations
from growthlab.solvers.progress import Budget

_MOST_ITERATIONS = 10**6  # that any method's max_iterations allows


class ErrorHistory:
    """An iteration has stalled if `window` steps cut its least error by less than `gain` of it."""

    def __init__(self, tolerance: float, window: int, gain: float) -> None:
        self.tolerance, self.window, self.gain = tolerance, window, gain
        self._errors: list[float] = []
        self._least: list[float] = []

    def record(self, error: float) -> None:
        error = error if math.isfinite(error) else math.inf
        self._errors.append(error)
        self._least.append(min([error, *self._least[-1:]]))

    @property
    def stalled(self) -> bool:
        least = self._least
        return len(least) > self.window and least[-1] >= (1 - self.gain) * least[-1 - self.window]

    def stall(self) -> str:
        """How the last steps went wrong."""
        least, recent = self._least[-1], np.array(self._errors[-self.window :])
        if least < ROUNDING:
            return (
                f"The iteration stalled at an error of {least:.1e}, which is rounding error. "
                "Raise the tolerance."
            )
        if recent[len(recent) // 2 :].min() > 100 * least:
            course = f"diverges: its error rose from {least:.1e} to {recent[-1]:.1e}"
        elif (recent[1:] > 1.01 * recent[:-1]).mean() > 0.2:
            course = f"oscillates: in {self.window} steps its error got no lower than {least:.1e}"
        else:
            course = f"stalled: in {self.window} steps its error stayed near {least:.1e}"
        return f"The iteration {course}. More iterations would not help."

    def out_of(self, budget: Budget, error: float) -> str:
        """Advise more iterations only if the recent pace would reach the tolerance."""
        steps = min(len(self._least) // 2, self.window)
        if steps >= 10:  # fewer cannot tell
            pace = math.log(self._least[-1 - steps] / self._least[-1]) / steps
            if pace * _MOST_ITERATIONS < math.log(self._least[-1] / self.tolerance):
                return (
                    f"After {budget.used} iterations its error of {error:.1e} had stopped falling."
                )
        return out_of_iterations(budget, error)
