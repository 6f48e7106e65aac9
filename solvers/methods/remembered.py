"""Solutions that are kept, because many views and diagnostics ask for the same ones."""

from functools import lru_cache

from growthlab.solvers.errors import SolveError
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.methods.solve import solve
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.solution import Solution


def solved(model: Model | EquationModel, spelling: MethodChoice | str = "reference") -> Solution:
    """`solve`, remembered. Solutions are immutable, so all callers share them.

    A failure is remembered too: it is the slowest answer of all.
    """
    choice = MethodChoice.of(spelling)
    large = (choice.options.get("points") or 0) > 2000
    if isinstance(found := (_few if large else _many)(model, choice), str):
        raise SolveError(found)
    return found


def _solve(model: Model | EquationModel, choice: MethodChoice) -> Solution | str:
    try:
        return solve(model, choice.name, **choice.options)
    except SolveError as error:
        return str(error)


_many, _few = lru_cache(maxsize=64)(_solve), lru_cache(maxsize=3)(_solve)
