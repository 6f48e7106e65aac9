"""Aruoba et al.'s exhibits against independent values, and the reasons that they give."""

import numpy as np
import pytest
from exhibiting import curves, result
from support import reference

import growthlab as gl
from growthlab.papers.aruoba import methods as afr
from growthlab.papers.aruoba import samples
from growthlab.papers.aruoba.integrals import mean_error
from growthlab.papers.aruoba.methods import BENCHMARK
from growthlab.papers.aruoba.prose import coincide, much_above, similar
from growthlab.papers.exhibit import Run

pytestmark = pytest.mark.xdist_group("afr")


def rows(name, table):
    return {row[0]: row[1:] for row in result(name).sheet.tables[table].rows}


def test_the_capital_density_shifts_at_high_risk_aversion():
    means = {name: np.average(c.x, weights=c.y) for name, c in curves("afr-figure-5.2.8").items()}
    assert means["Chebyshev"] > 1.5 * means["Linear"]
    assert gl.stationary_distribution(reference("afr-extreme")).quantiles(0.5) == pytest.approx(
        44, abs=1
    )


def test_the_conventions_can_fail():
    x = np.linspace(1, 2, 9)
    plot = {"a": x, "b": x + 0.04, "c": x + 0.06}
    assert coincide(plot, "ab")
    assert not coincide(plot, "ac")
    assert similar(x, -1.9 * x)
    assert not similar(x, 2.1 * x)
    assert much_above(x * np.nan, x / 100)
    assert not much_above(x, 2.1 * x)


def test_another_seed_gives_other_paths():
    first, second = (samples.sample(BENCHMARK, afr.LINEAR, Run(seed=n)).first["k"] for n in (0, 1))
    assert first[0] == pytest.approx(23.14, abs=0.001)
    assert np.abs(first - second).max() > 1


def test_the_chain_alone_breaks_the_bound_on_chebyshev():
    exact, k, z = reference("afr-benchmark"), BENCHMARK.k[::20, None], BENCHMARK.z
    ours = BENCHMARK.solution(afr.CHEBYSHEV, Run())
    floor = gl.euler_errors(exact, k, z, chain=BENCHMARK.chain)
    assert np.abs(floor[:, -1]).min() > 1e-4
    assert gl.euler_errors(ours, k, z, chain=BENCHMARK.chain) == pytest.approx(floor, abs=1e-10)
    assert np.abs(gl.euler_errors(ours, k, z)).max() < 1e-8


@pytest.mark.parametrize("consumption", afr.CLOSURES)
def test_the_remainder_breaks_the_bound_on_the_fifth_order(consumption):
    rule = BENCHMARK.varied(afr.FIFTH, Run(), consumption=consumption)
    edge, far, near = gl.euler_errors(rule, rule.model.steady_state.k * np.array([0.7, 0.8, 0.9]))
    assert abs(edge) > 1e-6
    assert np.log2(far / near) == pytest.approx(6, abs=0.5)


def test_the_printed_second_order_tail_lies_between_the_two_closures():
    series, resources = rows("afr-table-5.3.2", 1)[afr.SECOND]
    assert resources < 12.71 < series


def test_long_run_weights_put_the_second_order_in_logs_ahead():
    errors = rows("afr-table-5.4.2", 1)
    assert errors[afr.SECOND_LOG][1] < errors[afr.SECOND][1]


def test_collocation_on_nine_states_would_miss_the_printed_integral():
    coarse = BENCHMARK.varied(afr.CHEBYSHEV, Run(), discretization="tauchen", shock_states=9)
    assert mean_error(coarse, samples.weights(BENCHMARK, Run()), BENCHMARK.chain) > 3 * 0.0369


def test_labour_turns_where_the_linearised_conditions_say():
    (turn,) = (x.ours for x in result("afr-figure-5.1.3").cells if x.published == 40)
    slopes = [
        np.diff(gl.solve(model, "linear-quadratic").policy([23.13, 23.15]).l)
        for model in (BENCHMARK.model.replace(gamma=turn + d, shock=None) for d in (-0.2, 0.2))
    ]
    assert slopes[0] < 0 < slopes[1]
