"""Statistics, errors, transitions and comparisons, where the truth is known."""

import numpy as np
import pytest
from model_files import RBC, RBC_CAPITAL, edited, linear
from support import gap, reference

import growthlab as gl


@pytest.mark.parametrize("weight", [None, 1600, 129_600])
@pytest.mark.parametrize("solver", ["family", "chebyshev", "perturbation"])
def test_statistics_in_logs_where_they_are_exactly_linear(solver, weight):
    """In Brock and Mirman's model log k is an AR(2), whose spectrum gives its moments."""
    angles = np.linspace(0, np.pi, 20_001)[1::2]
    turn, curve = np.exp(1j * angles), 4 * (weight or 1e99) * (1 - np.cos(angles)) ** 2
    spectrum = np.abs(0.02 / (1 - 0.3 * turn) / (1 - 0.9 * turn) * curve / (1 + curve)) ** 2
    family = gl.GrowthModel(beta=0.95, gamma=1, alpha=0.3, delta=1, shock=gl.AR1(0.9, 0.02))
    if solver == "family":
        table = gl.statistics(gl.solve(family), logs=True, hp_filter=weight)
    else:
        with pytest.warns(UserWarning, match="left in levels: z"):
            table = gl.statistics(
                gl.solve(gl.parse_model(RBC), solver), logs=True, hp_filter=weight
            )
    # The simulation has 80,000 independent periods, with a memory of about 20.
    tolerance = {"family": 1e-3, "chebyshev": 0.03, "perturbation": 1e-9}[solver]
    row = table.loc["k"]
    assert row["mean"] == pytest.approx(np.log(RBC_CAPITAL), rel=min(tolerance, 1e-3))
    assert row["std"] == pytest.approx(np.sqrt(spectrum.mean()), rel=tolerance)
    assert row["autocorrelation"] == pytest.approx(
        np.average(turn.real, weights=spectrum), rel=tolerance
    )
    assert row["corr_c"] == pytest.approx(1)


def test_simulated_shares_of_the_variance():
    text = "var x; varexo e u; model; exp(x) = exp(e + u); end;"
    text += "shocks; var e = 1e-4; var u = 3e-4; end;"
    row = gl.statistics(gl.solve(gl.parse_model(text), "perturbation", order=3)).loc["x"]
    assert (row["share_e"], row["share_u"]) == pytest.approx((25, 75), abs=1.5)


EULER = "1/c = beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1);"


@pytest.mark.parametrize(
    "form",
    [
        "1e6/c = 1e6*beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1);",
        "(1/c - beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1))*c^3/1e9;",
        "beta*alpha*exp(z(+1))*k^(alpha-1)*c/c(+1) - 1 = 0;",
    ],
)
def test_an_error_does_not_depend_on_how_the_equation_is_written(form):
    plain, other = (gl.equation_errors(linear(text)) for text in (RBC, edited(EULER, form)))
    assert other["mean"].iloc[0] == pytest.approx(plain["mean"].iloc[0], rel=1e-2)
    assert plain["mean"].iloc[0] > 1e-6
    assert list(plain.index) == ["equation 1", "equation 2", "equation 3"]


@pytest.mark.parametrize("order", [1, 2, 3])
def test_equation_errors_tell_the_story_of_euler_errors(order):
    """They are in marginal utility, which is the curvature times consumption."""
    model = gl.preset("afr-benchmark")
    ours = gl.equation_errors(gl.solve(gl.parse_model(model.to_mod()), "perturbation", order=order))
    theirs = gl.integrated_euler_error(gl.solve(model, "perturbation", order=order))
    assert 1 / 3 < ours["mean"]["Euler equation"] / (model.curvature * theirs) < 3


def test_an_explosive_simulation_says_so_and_pruning_mends_it():
    model = gl.parse_model(
        "var x; varexo e; model; x = 0.9*x(-1) + x(-1)^2 + e; end; shocks; var e = 0.01; end;"
    )
    with pytest.warns(UserWarning, match="explode.*pruning"):
        assert gl.simulate(gl.solve(model, "perturbation"), 500).x.isna().any()
    assert gl.simulate(gl.solve(model, "perturbation", pruning=True), 500).x.notna().all()


def test_a_seed_gives_all_methods_the_same_shocks():
    model = gl.parse_model(RBC)
    first, second = (gl.simulate(s, 50, 3, paths=2).z for s in (linear(model), gl.solve(model)))
    assert list(first) == pytest.approx(list(second), abs=1e-12)
    assert first.std() > 0.01


def test_a_transition_of_the_family_follows_its_global_rule():
    model = gl.GrowthModel(beta=0.95, gamma=2, alpha=0.33, delta=0.02)
    path = gl.transition(model, {"k": 0.3}, periods=20)
    assert path.c[0] == pytest.approx(0.46470, abs=5e-6)
    assert gap(path.k, gl.simulate(gl.solve(model), 20, k0=0.3).k_next) < 1e-6


def test_a_transition_respects_the_floor():
    model = gl.preset("cf-1").replace(shock=None)
    start = 4 * model.steady_state.k
    path, exact = gl.transition(model, {"k": start}, 60), gl.simulate(gl.solve(model), 60, k0=start)
    assert (path.i[:3].abs() < 1e-12).all()
    assert gap(path.q, exact.q) < 1e-5


@pytest.mark.parametrize(
    ("experiment", "expected"),
    [
        ("histval; x(0) = 1; x(-1) = 2; end;", [1, 0.5, 0.5]),
        ("initval; e = 1; end; steady; endval; e = 2; end; steady;", [3, 3, 3.5]),
        ("shocks; var e; periods 1:2 3; values (1 + 1) -1; end;", [2, 2, 0]),
    ],
)
def test_the_files_own_experiment(experiment, expected):
    text = f"var x; varexo e; model; x = 0.5*x(-2) + e; end; {experiment} simul(periods=7);"
    path = gl.transition(gl.parse_model(text))
    assert (len(path), list(path.x[:3])) == (7, pytest.approx(expected))


def test_compare_ranks_a_files_methods():
    table = gl.compare(gl.example("hansen"))
    first, second, third, *_ = table.mean_distance
    assert first > 5 * second > 25 * third > 125 * table.mean_distance["pea-collocation"]
    assert set(table.status) <= {"ok", "warning"}


def test_without_a_reference_local_rules_are_still_scored():
    with pytest.warns(UserWarning, match="no distances.*unit root"):
        table = gl.compare(
            gl.parse_model(edited("rho = 0.9", "rho = 1")), ["perturbation", "chebyshev"]
        )
    assert (table.mean_equation_error.iloc[0] > 0, table.status.iloc[1]) == (True, "does not apply")


FORWARD = """
var c p R; varexo d;
model;
1 = 0.99*d(+1)*R/p(+1)*c/c(+{lead});
log(p) = 0.99*log(p(+1)) + 0.05*log(c);
R = p^1.5/0.99;
end;
initval; d=1; c=1; p=1; R=1/0.99; end; steady;
shocks; var d; periods 1:5; values 1.01; end;
perfect_foresight_setup(periods=20); perfect_foresight_solver;
"""


@pytest.mark.parametrize("lead", [1, 2])
def test_a_model_without_states_is_at_rest_once_its_shock_is_over(lead):
    model = gl.parse_model(FORWARD.format(lead=lead))
    path = gl.transition(model)
    assert path.c[0] < 0.99
    assert list(path.c[5:]) == pytest.approx([1] * 15, abs=1e-10)


def test_a_reform_starts_from_the_steady_state_before_it():
    reform = "steady; beta = 0.9; endval; k = 0.2; end; steady; simul(periods=40);"
    path = gl.transition(gl.parse_model(edited("stoch_simul(order=1);", reform)))
    assert path.k[0] == pytest.approx(0.3 * 0.9 * RBC_CAPITAL**0.3, rel=1e-9)


def test_a_steady_state_that_is_one_of_many_says_so():
    text = edited("z = rho*z(-1)", "z = (1-rho)*steady_state(z) + rho*z(-1)")
    assert "do not pin down" in gl.solve(gl.parse_model(text), "perturbation").warnings[0]


def test_an_undefined_report_does_not_stop_the_economy():
    text = edited("c k z;", "c k z gain;", "z = rho", "gain = log(z + 0.09);\nz = rho")
    solution = gl.solve(gl.parse_model(text))
    with pytest.warns(UserWarning, match="no value to gain"):
        path = gl.simulate(solution, 3000)
    assert list(path.gain.isna()) == list(path.z < -0.09) != [False] * 3000
    assert path.k.to_numpy() == pytest.approx(0.285 * (path.c + path.k).to_numpy(), rel=1e-8)


def test_with_tiny_shocks_simulated_standard_deviations_are_the_theoretical_ones():
    model = gl.example("hansen").replace(shock_sd={"e": 1e-5})
    exact, simulated = (gl.statistics(x)["std"] for x in (linear(model), gl.solve(model)))
    assert list(simulated) == pytest.approx(list(exact), rel=1e-4)


def test_a_response_starts_from_one_point():
    with pytest.raises(gl.InputError, match="one point"):
        gl.impulse_response(linear(gl.parse_model(RBC)), previous={"k": [0.1, 0.2]})


def test_a_sweep_over_a_files_parameter_in_other_processes():
    models = [gl.parse_model(RBC).replace(beta=beta) for beta in (0.9, 0.95)]
    table = gl.sweep(models, ["perturbation:order=1"], workers=2)
    assert list(table.model) == ["model.mod beta=0.9", "model.mod beta=0.95"]
    assert list(table.mean_k) == pytest.approx([0.27 ** (1 / 0.7), RBC_CAPITAL])


def test_the_familys_statistics_are_its_moments():
    table, known = gl.statistics(reference("cf-1")), gl.moments(reference("cf-1"))
    assert 100 * table["std"]["c"] == pytest.approx(known["sd_c"])
    assert table["corr_y"]["i"] == pytest.approx(known["corr_y_i"])
