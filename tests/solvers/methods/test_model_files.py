"""Every method on model files, against closed forms and the growth family's own solvers."""

import pickle
import warnings
from functools import cache

import numpy as np
import pytest
from model_files import RBC, edited, linear
from support import gap, reference

import growthlab as gl
from growthlab.solvers.diagnostics.compare import central_domain
from growthlab.solvers.diagnostics.equations.scores import common_states, distances
from growthlab.solvers.methods.choice import MethodChoice
from growthlab.solvers.progress import recording, watching

GLOBAL = ["reference", "chebyshev", "pea-collocation", "pea-conventional", "fem-collocation"]
BASES = [f"{name}:basis={basis}" for name in GLOBAL[1:3] for basis in ("tensor", "smolyak")]
WRITABLE = [
    name
    for name in gl.presets()
    if name != "santos-chaotic" and isinstance(gl.preset(name).shock, gl.AR1 | None)
]


def solved(model, spelling):
    choice = MethodChoice.of(spelling)
    return gl.solve(model, choice.name, **choice.options)


def in_family_terms(solution, k, z):
    return solution.step({"k": k}, {"e": z} if solution.model.shocks else None)


@cache
def example_reference(name):
    return gl.solve(gl.example(name))


@pytest.mark.parametrize("method", [*GLOBAL, *BASES, "extended-path"])
def test_brock_and_mirman(method):
    solution = pickle.loads(pickle.dumps(solved(gl.parse_model(RBC), method)))
    z = np.linspace(-0.08, 0.08, 5)
    k = solution.model.steady_state["k"] * np.exp(z + np.array([[-0.02], [0.02]]))
    assert gap(in_family_terms(solution, k, z)["c"], 0.715 * np.exp(z) * k**0.3) < 1e-9
    assert solution.warnings == ()


def burnside(p, x):
    i, theta, rho = np.arange(1, 2000)[:, None], p["theta"], p["rho"]
    spread = i - 2 * rho * (1 - rho**i) / (1 - rho) + rho**2 * (1 - rho ** (2 * i)) / (1 - rho**2)
    a = theta * p["xbar"] * i + (theta * p["sigma"] / (1 - rho)) ** 2 / 2 * spread
    b = theta * rho * (1 - rho**i) / (1 - rho)
    return (p["beta"] ** i * np.exp(a + b * (x - p["xbar"]))).sum(axis=0)


@pytest.mark.parametrize("method", [*GLOBAL, *BASES])
@pytest.mark.parametrize("changes", [{}, {"rho": 0.6, "theta": -2.0}])
def test_burnside(method, changes):
    model = gl.example("burnside").replace(**changes)
    now = solved(model, method).step(shocks={"e": np.linspace(-0.08, 0.08, 9)})
    assert gap(now["v"], burnside(model.parameters, now["x"])) < 1e-6


def test_each_order_of_perturbation_gains_on_burnsides_formula():
    """With shocks half the size, the error of order n falls by 2^(n + 1) or more."""

    def error(order, sigma):
        model = gl.example("burnside").replace(rho=0.5, sigma=sigma)
        now = gl.solve(model, "perturbation", order=order).step(shocks={"e": np.array([sigma])})
        return gap(now["v"], burnside(model.parameters, now["x"]))

    for order in range(1, 6):
        assert error(order, 0.004) / error(order, 0.002) > 0.8 * 2 ** (order + 1)


SECTORS = """
var c k1 k2 k3 y z; varexo e;
model;
@#for i in 1:3
1/c = 0.95*0.@{i}*y(+1)/k@{i}/c(+1);
@#endfor
y = exp(z)*k1(-1)^0.1*k2(-1)^0.2*k3(-1)^0.3;
c + k1 + k2 + k3 = y;
z = 0.8*z(-1) + e;
end;
shocks; var e; stderr 0.03; end;
"""


@pytest.mark.parametrize("method", GLOBAL)
def test_sectors_whose_capitals_are_collinear(method):
    solution = gl.solve(gl.parse_model(SECTORS), method)
    path = gl.simulate(solution, 200)
    assert solution.details["states"] == 2
    assert gap(path.k2, 0.95 * 0.2 * path.y) < 1e-9
    assert (
        gap(
            path.y[1:], (np.exp(path.z.shift(-1)) * path.k1**0.1 * path.k2**0.2 * path.k3**0.3)[:-1]
        )
        < 1e-9
    )
    apart = {"k1": 1.2 * solution.model.steady_state["k1"]}
    if method in ("reference", "chebyshev"):
        with pytest.warns(UserWarning, match="outside the domain"):
            solution.step(apart)
    else:  # what today leaves is collinear again
        assert solution.step(apart)["y"] == pytest.approx(1.2**0.1 * solution.step()["y"])


@pytest.mark.parametrize("order", [1, 2, 3, 5])
@pytest.mark.parametrize("variables", ["levels", "logs"])
@pytest.mark.parametrize("preset", [x for x in WRITABLE if not gl.preset(x).constrained])
def test_a_preset_as_a_file_has_the_familys_expansion(preset, variables, order):
    model, options = gl.preset(preset), {"order": order, "variables": variables}
    k, z = model.steady_state.k * np.array([0.9, 1.1]), model.process.std * np.array([1, -1])
    ours = in_family_terms(
        gl.solve(gl.parse_model(model.to_mod()), "perturbation", **options), k, z
    )
    theirs = gl.solve(model, "perturbation", **options).policy(k, z)
    assert max(gap(ours["c"], theirs.c), gap(ours["k"], theirs.k_next)) < 1e-9


@pytest.mark.parametrize("preset", WRITABLE)
def test_a_preset_as_a_file_has_the_familys_reference(preset):
    model, family = gl.preset(preset), reference(preset)
    if model.shock:
        path = gl.simulate(family, 20_000).iloc[1000::40]
        centre = central_domain(family)
        path = path[path.k.between(centre.k_min, centre.k_max) & (path.z.abs() < centre.z_max)]
        k, z = path.k.to_numpy(), path.z.to_numpy()
    else:
        k, z = model.steady_state.k * np.linspace(0.7, 1.3, 50), 0
    ours = in_family_terms(gl.solve(gl.parse_model(model.to_mod())), k, z)
    bound = 2e-4 if model.constrained else 1e-4 if preset in ("afr-extreme", "notes-ar1") else 1e-6
    assert gap(ours["c"], family.policy(k, z).c) < bound


def test_a_chain_is_written_as_an_ar1_and_says_so():
    with pytest.warns(UserWarning, match=r"AR\(1\) with its variance"):
        model = gl.parse_model(gl.preset("cf-6").to_mod())
    table, chain = gl.statistics(linear(model)).loc["z"], gl.preset("cf-6").process
    assert (table["std"], table["autocorrelation"]) == pytest.approx((chain.std, chain.rho))


FLOOR = """
var r shadow y z; varexo e;
model;
{}
shadow = 0.012 + 0.5*y;
y = 0.9*y(+1) - 0.5*(r - 0.012) + z;
z = 0.5*z(-1) + e;
end;
{}
shocks; var e; stderr 0.008; end;
"""
FLOORS = {
    "max": FLOOR.format("r = max(0, shadow);", ""),
    "mcp": FLOOR.format("[mcp='r > 0'] r = shadow;", ""),
    "perpendicular": FLOOR.format("r = shadow ⟂ r > 0;", ""),
    "upper": FLOOR.format("[mcp='0 < r < 9'] r = shadow;", ""),
    **{
        name: FLOOR.format(
            "[name='r', relax='b'] r = shadow; [name='r', bind='b'] r = 0;",
            f"occbin_constraints; name 'b'; bind {x} <= 0; relax {x} > 0; end;",
        )
        for name, x in (("occbin", "shadow"), ("occbin on the rate itself", "r"))
    },
}


@pytest.mark.parametrize(
    "method", ["pea-collocation", "fem-collocation", "piecewise-linear", "extended-path"]
)
@pytest.mark.parametrize("spelling", FLOORS)
def test_every_spelling_of_a_floor_is_met_exactly_and_gives_one_answer(spelling, method):
    shocks = {"e": np.linspace(-0.03, 0.02, 23)}
    now, plain = (
        gl.solve(gl.parse_model(FLOORS[x]), method).step(shocks=shocks) for x in (spelling, "max")
    )
    assert now["r"] == pytest.approx(np.maximum(now["shadow"], 0), abs=1e-12)
    assert 2 < (now["shadow"] < 0).sum() < 20
    assert now["y"] == pytest.approx(plain["y"], abs=1e-7)
    assert "ignores the constraint" in linear(FLOORS[spelling]).warnings[0]


@pytest.mark.parametrize("method", ["reference", "piecewise-linear", "extended-path"])
def test_two_constraints_at_once(method):
    text = FLOOR.format("r = min(max(0, shadow), 0.025);", "")
    now = gl.solve(gl.parse_model(text), method).step(shocks={"e": np.linspace(-0.03, 0.03, 31)})
    assert now["r"] == pytest.approx(np.clip(now["shadow"], 0, 0.025), abs=1e-12)
    assert (now["shadow"].min() < 0) & (now["shadow"].max() > 0.025)


@pytest.mark.xdist_group("borrowing-limit")
def test_a_limit_that_binds_at_the_steady_state_against_an_endogenous_grid():
    p = (solution := example_reference("borrowing-limit")).model.parameters
    z, (nodes, weights) = np.linspace(-0.8, 0.8, 81), np.polynomial.hermite_e.hermegauss(41)
    later = p["rho"] * z[:, None] + p["sigma"] * nodes
    odds = (
        np.array([np.interp(later, z, unit) @ weights for unit in np.eye(len(z))]) / weights.sum()
    )
    a = p["amin"] + 6 * np.linspace(0, 1, 400) ** 2
    c = cash = p["R"] * a[:, None] + np.exp(z) - p["amin"]
    for _ in range(300):
        chosen = (p["beta"] * p["R"] * c ** -p["gamma"] @ odds) ** (-1 / p["gamma"])
        spent = [np.interp(m, x + a - p["amin"], x) for m, x in zip(cash.T, chosen.T, strict=True)]
        c = np.minimum(np.array(spent).T, cash)
    now = solution.step({"a": a[:120:10, None]}, {"e": z[30:51:5]})
    assert gap(now["c"], c[:120:10, 30:51:5]) < 1e-3
    assert np.abs(np.minimum(now["mu"], now["a"] - p["amin"])).max() < 1e-10


ROUGH = {("pea-conventional", "borrowing-limit"), ("fem-collocation", "jermann")}


def refusal(method, model):
    if method == "chebyshev" and model.constrained:
        return "kink"
    return "at most 4 states" if method == "fem-collocation" and len(model.states) > 5 else None


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=pytest.mark.xdist_group(x)) for x in gl.examples()]
)
@pytest.mark.parametrize("method", [*GLOBAL, "piecewise-linear", "extended-path"])
def test_the_matrix_of_methods_by_examples(method, name):
    """A global method warns, or is within 1% of the reference and has small errors of its own."""
    model, exact = gl.example(name), example_reference(name)
    if cause := refusal(method, model):
        with pytest.raises(gl.InputError, match=cause):
            gl.solve(model, method)
        return
    solution = exact if method == "reference" else gl.solve(model, method)
    gaps = np.abs(distances(solution, exact))
    assert np.isfinite(gaps).all()
    if method in GLOBAL:
        assert bool(solution.warnings) == ((method, name) in ROUGH)
        if not solution.warnings:
            assert solution.details["mean_error"] < 1e-3
            assert gaps.mean(axis=1).max() < 1e-2
    elif not model.constrained and method == "piecewise-linear":
        assert gaps == pytest.approx(np.abs(distances(linear(model), exact)), abs=1e-9)


def test_without_risk_the_extended_path_is_the_global_solution():
    model = gl.example("irreversible").replace(shock_sd={"e": 0})
    start = {"k": 1.04 * model.steady_state["k"]}
    path, now = gl.transition(model, start), gl.solve(model, "extended-path").step(start)
    assert [now[x] for x in model.variables] == pytest.approx(list(path.iloc[0]), abs=1e-8)


def test_on_cf_1_the_path_methods_miss_the_precaution():
    methods = ["perturbation:order=1", "piecewise-linear", "extended-path", "pea-collocation"]
    table = gl.compare(gl.preset("cf-1"), methods)
    assert table.mean_euler_error.is_monotonic_decreasing
    assert (table.max_consumption_error[:3] > 10 * table.max_consumption_error.iloc[3]).all()


def test_the_familys_extended_path_is_exact_without_shocks():
    model = gl.preset("cf-1").replace(shock=None)
    k = model.steady_state.k * np.linspace(0.7, 1.4, 9)
    assert gap(gl.solve(model, "extended-path").policy(k).c, gl.solve(model).policy(k).c) < 1e-4


@pytest.mark.parametrize("method", GLOBAL)
def test_a_linear_model_gets_its_exact_rule_and_a_unit_root_is_refused(method):
    model = gl.parse_model("var x p; varexo e; model; x = 0.5*x(+1) + e; p = p(-1) + x; end;")
    assert gl.solve(model, method).step({"p": 70}, {"e": 5})["p"] == pytest.approx(75)
    with pytest.raises(gl.InputError, match=r"unit root.*stationary variables"):
        gl.solve(gl.parse_model(edited("rho = 0.9", "rho = 1")), method)


def test_a_floor_under_large_shocks_has_no_solution():
    model = gl.example("nk-small")
    with pytest.raises(gl.SolveError, match=r"shocks of up to \d+%.*no solution at all"):
        gl.solve(model.replace(shock_sd={"e": 3 * model.shock_sd["e"]}), "pea-collocation")


def test_shocks_of_a_hundred_percent_are_recognised():
    model = gl.example("hansen").replace(shock_sd={"e": 1})
    assert "--shock-sd e=0.01" in linear(model).warnings[-1]
    with pytest.raises(gl.SolveError, match=r"--shock-sd e=0\.01"):
        gl.solve(model)


@pytest.mark.parametrize("method", GLOBAL)
def test_a_solve_can_be_watched_and_cancelled(method):
    with recording() as frames:
        solution = gl.solve(gl.example("hansen"), method)
    past, shocks, exact = common_states(solution)
    first, last = (
        np.abs(frame.rule()(past, shocks)[0] - exact[0]).max() for frame in (frames[0], frames[-1])
    )
    assert last < first / 10

    def cancel(iteration, error):
        raise KeyboardInterrupt

    with watching(cancel), pytest.raises(KeyboardInterrupt):
        gl.solve(gl.example("hansen"), method)


@pytest.mark.parametrize("method", ["chebyshev", "pea-collocation", "piecewise-linear"])
def test_a_simulation_is_the_rule_applied_step_by_step(method):
    model = gl.example("hansen" if method == "chebyshev" else "irreversible")
    solution = gl.solve(model, method)
    path = gl.simulate(solution, 400)
    shocks = (path.z - model.parameters["rho"] * path.z.shift())[1:]
    with warnings.catch_warnings(action="ignore"):
        again = solution.step({x: path[x][:-1] for x in model.states}, {"e": shocks})
    assert gap(again["c"], path.c[1:]) < 1e-9


def test_a_wider_reach_covers_a_far_start():
    model = gl.example("hansen")
    start = {"k": 0.75 * model.steady_state["k"]}
    with pytest.warns(UserWarning, match="outside the domain.*reach"):
        gl.solve(model).step(start)
    calm = model.replace(shock_sd={"e": 0})
    assert gl.solve(calm).step(start)["c"] == pytest.approx(
        gl.transition(calm, start).c[0], rel=1e-7
    )


def test_options_and_functions_of_the_other_kind_are_refused():
    solution = linear(RBC)
    for call, cause in [
        (lambda: gl.solve(solution.model, "egm"), "growth family's own"),
        (lambda: gl.solve(solution.model, "chebyshev", k_min=1), "does not apply to a model file"),
        (lambda: gl.solve(gl.preset("cf-1"), reach=2), "does not apply to this model"),
        (lambda: solution.policy(1.0), "use step"),
        (lambda: gl.moments(solution), "use statistics"),
        (lambda: reference("cf-1").step(), "needs a model file"),
        (lambda: solution.step({"kk": 1}), "Did you mean 'k'"),
    ]:
        with pytest.raises(gl.InputError, match=cause):
            call()
