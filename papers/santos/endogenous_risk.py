"""Example 2.3, in which time can be spent on making the next shock smaller.

With log z' = rho log z + (1 - u) eps', the value's slope in log z obeys
V_z = u_c y + beta rho E V_z'. One more unit of u gains -beta E[V_z' eps'] and costs u_c times the
wage. The gain is at most the cost, and equals it where u > 0. As a choice moves the shock, the
model is outside the growth family, and is solved as a model file.
"""

from functools import cache

import numpy as np

from growthlab.figures.sheets import Sheet, Table, Value
from growthlab.papers.checks import finding
from growthlab.papers.exhibit import Exhibit, Result, Run, Setup, inferred, stated
from growthlab.solvers.diagnostics.simulation import simulate
from growthlab.solvers.methods.remembered import solved
from growthlab.solvers.models.equations.model import EquationModel, parse_model
from growthlab.solvers.models.growth.neoclassical import GrowthModel
from growthlab.solvers.models.growth.presets import growth_preset
from growthlab.solvers.models.shocks import AR1

_FILE = """
var c leisure work u y k z uc vz vz_eps gain;
varexo eps;
parameters beta lambda tfp alpha delta rho gamma;
beta = {m.beta}; lambda = {m.consumption_share}; tfp = {m.tfp}; alpha = {m.alpha};
delta = {m.delta}; rho = {shock.rho}; gamma = {m.gamma};
model;
    y = exp(z)*tfp*k(-1)^alpha*work^(1 - alpha);
    c + k = y + (1 - delta)*k(-1);
    leisure + work + u = 1;
    z = rho*z(-1) + (1 - u(-1))*eps;
    uc = lambda*(c^lambda*leisure^(1 - lambda))^(1 - gamma)/c;
    uc = beta*uc(+1)*(alpha*y(+1)/k + 1 - delta);
    (1 - lambda)*c/(lambda*leisure) = (1 - alpha)*y/work;
    vz = uc*y + beta*rho*vz(+1);
    vz_eps = vz*eps;
    gain*uc*(1 - alpha)*y/work = -beta*vz_eps(+1);
    [mcp='u > 0']
    1 - gain = 0;
end;
steady_state_model;
    z = 0; u = 0; vz_eps = 0; gain = 0;
    k = {rest.k}; c = {rest.c}; y = {rest.y}; work = {rest.l}; leisure = 1 - work;
    uc = lambda*(c^lambda*leisure^(1 - lambda))^(1 - gamma)/c;
    vz = uc*y/(1 - beta*rho);
end;
shocks; var eps; stderr {shock.sigma}; end;
"""
_PERIODS, _PATHS = 50, 20
_EXACT = 1e-8  # what the solver's own tolerance leaves of an identity


@cache
def with_endogenous_risk(model: GrowthModel) -> EquationModel:
    """`gain` is what the last unit of u brings, as a share of its cost."""
    assert isinstance(model.shock, AR1)
    return parse_model(_FILE.format(m=model, shock=model.shock, rest=model.steady_state))


def _example(run: Run) -> Result:
    simple, cycle = growth_preset("santos-stochastic"), growth_preset("santos-business-cycle")
    models = {
        "δ = 1, as in section 7.3": simple,
        "δ = 0.05, as in Table 23": cycle,
        "δ = 1, risk aversion 10": simple.replace(gamma=10),
    }
    rows: list[list[Value]] = []
    paths = []
    for name, model in run.each(list(models.items()), "Model"):
        solution = solved(with_endogenous_risk(model), "pea-collocation")
        paths.append(path := simulate(solution, _PERIODS, paths=_PATHS, seed=run.seed))
        largest = (round(path[x].max(), 8) + 0.0 for x in ("u", "gain"))
        rows.append([name, path["leisure"].mean(), path["work"].mean(), *largest])
    times = np.array([path[["leisure", "work", "u"]] for path in paths])
    now, share, saving = paths[0], simple.consumption_share, simple.alpha * simple.beta
    idle = (1 - share) * (1 - saving)
    closed_form = {
        "k": saving * now["y"],
        "leisure": idle / (share * (1 - simple.alpha) + idle),
        "vz": share / ((1 - saving) * (1 - simple.process.rho * simple.beta)),
    }
    checks = [
        finding(
            "Leisure, work and u are not negative, and share one unit of time.",
            times.min() > -_EXACT and np.abs(times.sum(axis=-1) - 1).max() < _EXACT,
        ),
        finding(
            "With u = 0 it is Example 2.2: at δ = 1, next capital, leisure and the value's slope "
            "in log z are those of section 7.3.",
            all(np.abs(now[name] - exact).max() < _EXACT for name, exact in closed_form.items()),
        ),
    ]
    columns = ["Model", "Mean leisure", "Mean work", "Largest u", "Largest gain from u / its cost"]
    settings = (
        stated("time u scales the next innovation by 1 − u"),
        inferred("the calibrations of Example 2.2, as he gives none for this one"),
    )
    scope = f"He prints no numbers for it. Ours are from {_PATHS} paths of {_PERIODS} periods."
    return Result(Sheet(tables=[Table("", columns, rows)]), checks, scope, settings)


EXHIBITS = [
    Exhibit(
        "santos-example-2.3",
        "spending time to reduce risk",
        "He states this model and does not solve it. At his calibrations nobody uses the third "
        "margin, u. With log utility and full depreciation the value is linear in log z, so risk "
        "costs nothing; with slow depreciation it is convex, so risk even pays. Risk aversion of "
        "10 makes u worth something, but far less than the time it takes.",
        _example,
        Setup("santos-stochastic", ["reference"]),
    )
]
