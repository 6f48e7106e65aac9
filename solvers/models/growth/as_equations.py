"""The growth family as a model file."""

import math
from functools import lru_cache
from typing import TYPE_CHECKING

from growthlab.solvers.cautions import caution, collecting
from growthlab.solvers.errors import InputError
from growthlab.solvers.models.equations.model import EquationModel, parse_model
from growthlab.solvers.models.equations.writing import block, number_text
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.models.shocks import AR1

if TYPE_CHECKING:
    from growthlab.solvers.models.growth.neoclassical import GrowthModel

_CHAIN = "The Markov chain is written as the AR(1) with its variance and persistence."
_VARIABLES = {
    "y": "output",
    "c": "consumption",
    "i": "investment",
    "k": "capital at the end of the period",
    "l": "labour",
    "q": "price of capital",
    "z": "log productivity",
}


def model_file(model: "GrowthModel") -> str:
    process, leisure, floor = model.process, model.has_leisure, model.constrained
    random, chain = model.shock is not None, not isinstance(process, AR1)
    values = {name: getattr(model, name) for name in ("beta", "gamma", "alpha", "delta", "tfp")}
    values |= {"s": model.consumption_share} if leisure else {}
    if random:
        sigma = process.std * math.sqrt(1 - process.rho**2) if chain else process.sigma  # type: ignore[union-attr]
        values |= {"rho": process.rho, "sigma": sigma} | (
            {"zbar": process.mean} if process.mean else {}
        )
    absent = "l" * (not leisure) + "q" * (not floor) + "z" * (not random)
    lines = ["// The stochastic growth model", *[f"// {_CHAIN}"] * (random and chain), ""]
    caution(_CHAIN if random and chain else None)
    lines += [
        f"var {x} ${x}$ (long_name='{noun}');" for x, noun in _VARIABLES.items() if x not in absent
    ]
    lines += ["varexo e $\\varepsilon$ (long_name='productivity shock');"] * random
    greek = {name: f"${name}$" if name == "s" else f"$\\{name}$" for name in values}
    greek |= {"tfp": "$A$", "zbar": "$\\bar z$"}
    lines += [f"parameters {' '.join(f'{name} {greek[name]}' for name in values)};", ""]
    lines += [f"{name} = {number_text(value)};" for name, value in values.items()]
    mean = "zbar" if process.mean else "0"
    lines += block("model", _equations(leisure, floor, random, mean))
    lines += block("steady_state_model", _steady_state(leisure, floor, random, mean))
    lines += block("shocks", ["var e; stderr sigma;"] * random)
    return "\n".join([*lines, "", "stoch_simul(order=1, nograph);" if random else "steady;", ""])


def equation_model(model: Model) -> EquationModel:
    if not model.neoclassical:
        raise InputError("This model has no stable steady state to expand about or return to.")
    return _read(model)


@lru_cache(maxsize=16)
def _read(model: "GrowthModel") -> EquationModel:
    with collecting():  # only the chain's expected path is used, or the method says otherwise
        return parse_model(model_file(model))


def _equations(leisure: bool, floor: bool, random: bool, mean: str) -> list[str]:
    discount = "(c(+1)/c)^(-gamma)"
    if leisure:
        discount = "(c(+1)/c)^(s*(1-gamma)-1)*((1-l(+1))/(1-l))^((1-s)*(1-gamma))"
    payoff = "alpha*y(+1)/k + " + ("(1-delta)*q(+1)" if floor else "1 - delta")
    drift = "" if mean == "0" else f"(1-rho)*{mean} + "
    return [
        f"[name='Euler equation'] {'q' if floor else 1} = beta*{discount}*({payoff});",
        *["[name='labour'] (1-s)*c/(1-l) = s*(1-alpha)*y/l;"] * leisure,
        f"[name='output'] y = tfp*{'exp(z)*' * random}k(-1)^alpha{'*l^(1-alpha)' * leisure};",
        "[name='resources'] c + i = y;",
        "[name='capital'] k = (1-delta)*k(-1) + i;",
        *["[name='irreversibility', mcp='i > 0'] 1 = q;"] * floor,
        *[f"[name='productivity'] z = {drift}rho*z(-1) + e;"] * random,
    ]


def _steady_state(leisure: bool, floor: bool, random: bool, mean: str) -> list[str]:
    return [
        *[f"z = {mean};"] * random,
        "rental = 1/beta - 1 + delta;",
        *["odds = (1-alpha)*s/(1-s);", "l = odds/(odds + 1 - alpha*delta/rental);"] * leisure,
        f"k = {'l*' * leisure}(alpha*tfp{'*exp(z)' * random}/rental)^(1/(1-alpha));",
        "y = rental*k/alpha;",
        "i = delta*k;",
        "c = y - i;",
        *["q = 1;"] * floor,
    ]
