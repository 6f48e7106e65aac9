"""One cell of a sweep: a solve and its scores, as a row of plain values."""

import dataclasses
import hashlib
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.diagnostics.compare import accuracy
from growthlab.solvers.diagnostics.equations.scores import equation_scores
from growthlab.solvers.diagnostics.moments import moments
from growthlab.solvers.diagnostics.statistics import moments_table
from growthlab.solvers.errors import InputError, SolveError
from growthlab.solvers.files.storage import code_version
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution

Row = dict[str, Any]


@dataclass(frozen=True)
class Cell:
    """`scored` adds the Euler errors and the distance from the reference to the moments."""

    model: Model | EquationModel
    choice: MethodChoice
    scored: bool = True

    def seeded(self, seed: int) -> "Cell":
        """With this seed, if the method draws random numbers."""
        if not any(option.name == "seed" for option in self.choice.method.options):
            return self
        choice = MethodChoice.of((self.choice.name, self.choice.options | {"seed": seed}))
        return dataclasses.replace(self, choice=choice)

    @property
    def key(self) -> str:
        text = f"{code_version()} {self.model!r} {self.choice} {self.scored}"
        return hashlib.sha256(text.encode()).hexdigest()[:24]


def run_cell(cell: Cell) -> Row:
    """A failure is a row too, with its reason."""
    with one_thread(), collecting() as doubts:
        try:
            solution = solve(cell.model, cell.choice.name, **cell.choice.options)
            caution(*solution.warnings)
            scores = (
                _file_scores(cell, solution) if solution.of_equations else _scores(cell, solution)
            )
        except InputError as error:
            return {"status": "does not apply", "notes": str(error)}
        except (SolveError, ArithmeticError, ValueError, MemoryError) as error:
            return {"status": "failed", "notes": str(error) or type(error).__name__}
    effort = {"seconds": solution.seconds, "iterations": solution.iterations}
    status = "warning" if doubts else "ok"
    return {"status": status, **effort, **scores, "notes": " ".join(doubts)}


def _scores(cell: Cell, solution: Solution) -> Row:
    return {**(accuracy(solution, solved(cell.model)) if cell.scored else {}), **moments(solution)}


def _file_scores(cell: Cell, solution: Solution) -> Row:
    scores = {}
    if cell.scored:
        try:
            reference = solved(cell.model)
        except (InputError, SolveError) as error:
            reference = None
            caution(f"There are no distances: {error}")
        scores = equation_scores(solution, reference)
    table = moments_table(solution, shares=False)
    return scores | {
        f"{kind}_{name}": float(x) for kind in ("mean", "std") for name, x in table[kind].items()
    }


def value_of(row: Row, name: str) -> float:
    return float(row.get(name, math.nan))


def one_thread() -> Any:
    """Threaded linear algebra adds in another order, so results would depend on the machine."""
    return _controller().limit(limits=1)


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()
