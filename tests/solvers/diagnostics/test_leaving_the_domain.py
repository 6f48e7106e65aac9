"""Every use of a rule notices when it leaves the domain, and far paths are right."""

import copy
import pickle
import warnings

import numpy as np
import pytest
from support import closed_form, gap, reference

import growthlab as gl

G = gl.GrowthModel
POOR = G(beta=0.95, gamma=2, alpha=0.33, delta=0.02)
GLOBAL = [name for name in gl.methods() if name not in ("perturbation", "linear-quadratic")]
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_a_transition_from_a_twentieth_of_the_steady_state():
    assert gl.simulate(gl.solve(POOR), 100, k0=0.3).c[0] == pytest.approx(0.46470, abs=5e-6)


def test_an_impulse_of_a_hundred_and_forty_standard_deviations():
    response = gl.impulse_response(gl.solve(G(shock=gl.AR1(0.95, 0.007))), size=1)
    assert response.c[0] == pytest.approx(1.341, abs=5e-4)


@pytest.mark.parametrize("start", [1e-3, 0.1, 10])
@pytest.mark.parametrize("preset", ["brock-mirman", "santos-deterministic"])
def test_far_starts_follow_the_closed_form(preset, start):
    model = gl.preset(preset)
    path = gl.simulate(reference(preset), 30, k0=start * model.steady_state.k)
    assert gap(path.c, closed_form(model, path.k, path.z)[0]) < 1e-6


@pytest.mark.parametrize("method", GLOBAL)
def test_every_global_method_is_right_from_far_away_or_says_so(method):
    with warnings.catch_warnings(record=True, action="always") as caught:
        c = gl.simulate(gl.solve(POOR, method), 20, k0=0.3).c[0]
    assert caught or c == pytest.approx(0.46470, rel=0.01)


def test_a_wider_rule_that_is_too_coarse_is_named():
    with pytest.warns(UserWarning, match="wider one.*misses the reference"):
        gl.simulate(gl.solve(POOR, "chebyshev", degree=1), 20, k0=0.01)


def test_a_domain_that_the_user_chose_is_kept():
    solution = gl.solve(POOR, "chebyshev", k_min=5, k_max=15)
    with pytest.warns(UserWarning, match="far outside the domain"):
        path = gl.simulate(solution, 5, k0=3)
    with pytest.warns(UserWarning, match="far outside the domain"):
        assert path.c[0] == solution.policy(3).c


def test_a_local_rule_cannot_be_widened():
    with pytest.warns(UserWarning, match="far outside the domain.*global method") as caught:
        gl.simulate(gl.solve(POOR, "perturbation"), 20, k0=2)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "use",
    [
        lambda s: s.policy(30.0, 0.0),
        lambda s: gl.returns(s, 30.0),
        lambda s: gl.euler_errors(s, 30.0),
        lambda s: gl.simulate(s, 3000),
        lambda s: gl.impulse_response(s, 0.8),
        lambda s: gl.den_haan_marcet(s, 20),
        lambda s: gl.integrated_euler_error(s, reference("afr-intermediate-3")),
        gl.moments,
        gl.stationary_distribution,
        gl.santos_bounds,
    ],
)
def test_every_use_of_a_rule_notices(use):
    narrow = gl.solve(gl.preset("afr-intermediate-3"), "chebyshev", degree=3, k_min=22, k_max=24)
    with warnings.catch_warnings(record=True, action="always") as caught:
        use(narrow)
    assert any("the domain" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(("size", "jump"), [(0.01, 0), (1.0, 0.0448)])
def test_an_impulse_that_the_chain_cannot_make(size, jump):
    solution = gl.solve(G(shock=gl.AR1(0.95, 0.007).discretize(5)))
    with pytest.warns(UserWarning, match="no step of"):
        assert gl.impulse_response(solution, size).z[0] == pytest.approx(jump, abs=1e-4)
    assert gl.impulse_response(solution, 0.0224).c[0] > 0


def test_a_chain_whose_usual_state_is_its_highest_still_responds():
    disaster = gl.MarkovChain([-0.2, 0], [[0.5, 0.5], [0.02, 0.98]])
    assert gl.impulse_response(gl.solve(G(shock=disaster))).z[0] == pytest.approx(0.2)


@pytest.mark.parametrize("options", [{"order": 3, "pruning": True}, {"order": 1}])
def test_the_advice_on_lost_paths_fits_and_works(options):
    model = G(gamma=5, shock=gl.AR1(0.98, 0.06))
    with warnings.catch_warnings(record=True, action="always") as caught:
        gl.simulate(gl.solve(model, "perturbation", **options), 3000, paths=50)
        logs = gl.solve(model, "perturbation", variables="logs", **options)
        assert gl.simulate(logs, 3000, paths=50).attrs["explosive"] == 0
    (advice,) = (text for warning in caught if "explode" in (text := str(warning.message)))
    assert "variables=logs" in advice
    assert "pruning" not in advice


@pytest.mark.parametrize("method", gl.methods())
@pytest.mark.parametrize("preset", ["cf-1", "judd-stochastic"])
def test_solutions_pickle_and_copy(preset, method):
    model = gl.preset(preset)
    if (preset, method) == ("cf-1", "chebyshev"):
        method = "perturbation"
    if method == "reverse-shooting":
        model = model.replace(shock=None)
    solution = gl.solve(model, method, **{"periods": 5000} if method == "pea-conventional" else {})
    path = gl.simulate(solution, 20)
    for twin in pickle.loads(pickle.dumps(solution)), copy.deepcopy(solution), copy.copy(solution):
        assert np.array_equal(gl.simulate(twin, 20), path)
        assert twin.options == solution.options
        with pytest.raises(TypeError):
            twin.details["x"] = 1
