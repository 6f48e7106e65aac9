"""Which rule a method starts from, and what that help cost."""

import dataclasses
import time
from collections.abc import Callable

from growthlab.solvers.methods.declaration import choice
from growthlab.solvers.methods.shared.domain import pilot
from growthlab.solvers.methods.shared.first_guess import (
    Guess,
    first_guess,
    log_linear,
    proportional_consumption,
)
from growthlab.solvers.models.growth.neoclassical import is_neoclassical
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import Budget
from growthlab.solvers.solution import Outcome

START = choice(
    "start",
    "Start",
    "Start from the log-linear rule, from Judd's linear one (consumption in proportion to "
    "capital), or from the pilot, a rough global solution whose time and iterations are then "
    "counted. Automatic takes the log-linear rule, or the pilot where it is needed.",
    "automatic",
    "log-linear",
    "pilot",
    "linear",
    advanced=True,
)


class Start:
    """Hands out starting rules, and keeps account of their cost, even if they come from a cache."""

    def __init__(self, model: Model, option: str = "automatic") -> None:
        self.model, self.option = model, option
        self._used, self._iterations, self._seconds, self._waited = "steady state", 0, 0.0, 0.0
        self._first = first_guess(model)
        if is_neoclassical(model) and option == "linear":
            self._used, self._first = option, proportional_consumption(model)
        elif is_neoclassical(model):
            self._used, self._seconds = "log-linear", log_linear(model).seconds

    def solve(
        self, attempt: Callable[[Guess], Outcome], budget: Budget, needs_pilot: bool = False
    ) -> Outcome:
        """`attempt` from the chosen start. Automatically, the pilot follows a failure, or comes
        first if the method says that it `needs_pilot`."""
        if not is_neoclassical(self.model):  # it has no pilot, and no log-linear rule
            return attempt(self._first)
        automatic = self.option == "automatic"
        from_pilot = self.option == "pilot" or (automatic and needs_pilot)
        outcome = attempt(self._pilot() if from_pilot else self._first)
        if automatic and not from_pilot and outcome.failure and not budget.exhausted:
            outcome = attempt(self._pilot())
        if outcome.failure is None or budget.exhausted:
            return outcome
        advice = (
            "It started from the pilot, so try other settings or another method."
            if self.is_pilot
            else f"It started from the {self._used} rule; start=pilot is closer."
        )
        return dataclasses.replace(outcome, failure=f"{outcome.failure} {advice}")

    @property
    def is_pilot(self) -> bool:
        return self._used == "pilot"

    def charged(self, outcome: Outcome) -> Outcome:
        """`outcome` with the start's name and cost. `solve` adds the seconds that it missed."""
        details = {
            **outcome.details,
            "start": self._used,
            "start_iterations": self._iterations,
            "start_seconds": self._seconds,
            "_untimed_seconds": max(self._seconds - self._waited, 0),
        }
        iterations = outcome.iterations + self._iterations
        return dataclasses.replace(outcome, iterations=iterations, details=details)

    def _pilot(self) -> Guess:
        started = time.perf_counter()
        found = pilot(self.model)
        self._waited += time.perf_counter() - started
        if not self.is_pilot:
            self._used, self._iterations = "pilot", found.iterations
            self._seconds += found.seconds
        return found.guess
