"""The quick ways to a solution must end where the plain ones do."""

import numpy as np
import pytest
from scipy import sparse
from support import gap

import growthlab as gl
from growthlab.solvers.methods.grids.endogenous_grid import EndogenousGrid
from growthlab.solvers.methods.projection import finite_elements
from growthlab.solvers.methods.shared.domain import automatic_domain
from growthlab.solvers.methods.shared.first_guess import first_guess
from growthlab.solvers.numerics.krylov import bicgstab
from growthlab.solvers.numerics.transition import GridTransition

PRESETS = ["cf-1", "cf-7", "afr-benchmark", "cf-normal-persistent"]


def consumption(solution):
    domain = solution.domain
    return solution.policy(np.geomspace(domain.k_min, domain.k_max, 37), domain.z_min).c


@pytest.mark.parametrize("preset", PRESETS)
def test_newtons_endogenous_grid_is_the_fixed_point_of_the_iteration(preset):
    newton, mixed = (
        gl.solve(gl.preset(preset), "egm", points=80, solver=solver, start="log-linear")
        for solver in ("newton", "anderson")
    )
    beta = newton.model.beta
    assert gap(consumption(newton), consumption(mixed)) < 2e-9 / (1 - beta)
    assert newton.iterations < mixed.iterations / 3


@pytest.mark.parametrize("preset", PRESETS)
def test_its_jacobian_is_the_slope_of_an_iteration(preset):
    """It gives the two ends of a cell one slope, so it is right to first order in the mesh."""
    model = gl.preset(preset)
    grid = EndogenousGrid(model, automatic_domain(model), 300, 7, 2)
    values = grid.formulation.values_for(grid.k, grid.z, first_guess(model)(grid.k, grid.z))
    at = grid._expectation(grid._log_values(values))
    moved, jacobian = grid._linearised(at)
    direction, step = np.random.default_rng(0).standard_normal(at.shape), 1e-8
    slope = (grid._linearised(at + step * direction)[0] - moved) / step
    assert jacobian()(direction) == pytest.approx(slope, abs=np.diff(grid.log_k)[0])


def test_iterated_and_factorised_elements_agree(monkeypatch):
    model, options = gl.preset("afr-benchmark"), {"points": 15, "shock_points": 7}
    iterated = gl.solve(model, "fem-galerkin", **options)
    monkeypatch.setattr(finite_elements, "_FEW_SHOCKS", 100)
    factorised = gl.solve(model, "fem-galerkin", **options)
    assert gap(consumption(iterated), consumption(factorised)) < 1e-7


def test_bicgstab_solves_a_system_and_says_when_it_has_not():
    rng = np.random.default_rng(0)
    matrix, target = np.eye(60) - 0.1 * rng.standard_normal((60, 60)), rng.standard_normal(60)
    found, settled = bicgstab(matrix.dot, target, 1e-12, 500)
    assert settled
    assert found == pytest.approx(np.linalg.solve(matrix, target), abs=1e-9)
    assert not bicgstab(matrix.dot, target, 1e-12, 2)[1]
    assert bicgstab(matrix.dot, 0 * target, 1e-12, 2)[1]


@pytest.mark.parametrize(("states", "rho"), [(2, 0.0), (2, 0.95), (9, 0.9)])
def test_the_iterated_distribution_is_the_chains_eigenvector(states, rho):
    chain, k = gl.AR1(rho, 0.1).discretize(states), np.linspace(-3, 3, 400)
    transition = GridTransition(k, 0.9 * k[:, None] + 0.3 * chain.states, chain.matrix)
    transition._factorise = False
    mass = transition.stationary(np.full(transition.shape, 1 / transition.size))
    moves = transition._lottery @ sparse.kron(sparse.eye_array(len(k)), chain.matrix)
    assert np.abs(moves.T @ mass.ravel() - mass.ravel()).sum() < 1e-8
    assert mass.sum(axis=0) == pytest.approx(chain.probabilities, abs=1e-7)


def test_the_language_benchmark_gives_its_published_choice():
    """Aruoba and Fernández-Villaverde (2015) print 0.146549 for node 1,000 and the middle shock."""
    odds = np.diag([0.9727, 0.9806, 0.9836, 0.9806, 0.9727])
    odds += np.diag([0.0273, 0.0153, 0.0082, 0.0041], 1)
    odds += np.diag([0.0041, 0.0082, 0.0153, 0.0273], -1)
    shock = gl.MarkovChain(np.log([0.9792, 0.9896, 1, 1.0106, 1.0212]), odds)
    model = gl.GrowthModel(beta=0.95, gamma=1, alpha=1 / 3, delta=1, shock=shock)
    k = model.steady_state.k / 2 + 1e-5 * np.arange(17_820)
    grid = {"points": len(k), "spacing": "levels", "k_min": k[0], "k_max": k[-1]}
    solution = gl.solve(model, "vfi", interpolation="discrete", **grid)
    exact = 0.95 / 3 * k ** (1 / 3)
    assert np.abs(solution.policy(k, 0).k_next - exact).max() < 1e-5  # one step of the grid
    assert solution.policy(k[999], 0).k_next == pytest.approx(0.146549, abs=1.1e-5)
