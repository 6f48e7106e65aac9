"""Every exhibit at its quick setting, and the numbers that must come out."""

import itertools
from functools import cache

import numpy as np
import pytest
from support import reference

import growthlab as gl
from growthlab.figures.export import numbers
from growthlab.figures.sheets import Pair
from growthlab.papers import cache as disk
from growthlab.papers.catalogue import EXHIBITS, compute
from growthlab.papers.checks import TIMING
from growthlab.papers.exhibit import Run
from growthlab.papers.judd.exhibits import exponential
from growthlab.solvers.files.scenario import model_of
from growthlab.solvers.methods.choice import MethodChoice

# The checks that are known to fail, by their place. Every other one must hold.
DIFFERENCES = {
    "cf-table-2": [1],
    "cf-table-3": [1],
    "cf-table-4": [1],
    "cf-table-5": [2],
    "cf-table-6": [2],
    "afr-figure-5.4.6": [1],
    "afr-figure-5.4.7": [1],
    "afr-figure-5.4.8": [1],
    "afr-figure-5.4.9": [1],
    "afr-figure-5.4.13": [1],
    "afr-figure-5.4.16": [1],
    "afr-figure-5.4.18": [1],
    "afr-table-5.3.2": [3],
    "afr-table-5.4.1": [1, 2],
    "afr-table-5.4.2": [1, 2],
    "judd-table-1": [2],
    "judd-table-2": [1],
    "santos-table-1": [2],
    "santos-table-8": [1, 2],
    "santos-table-10": [0, 1, 2],
    "santos-table-11": [0, 1, 2],
    "santos-table-12": [2],
    "santos-table-15": [0, 1],
    "santos-table-17": [0],
    "santos-table-18": [0],
    "santos-table-20": [0, 2],
    "santos-table-21": [0],
    "santos-table-22": [1],
    "notes-table-9.5": [1],
}


@cache
def result(name):
    return compute(EXHIBITS[name], Run(), fresh=True)


def pairs(name):
    rows = result(name).sheet.tables[0].rows
    return np.array([[(x.ours, x.published) for x in r if isinstance(x, Pair)] for r in rows])


def curves(name, plot=0):
    return {curve.label: curve for curve in result(name).sheet.plots[plot].curves}


def test_every_figure_and_table_has_an_id():
    counts = {
        "cf-figure-": 7,
        "afr-figure-5.1.": 4,
        "afr-figure-5.2.": 12,
        "afr-figure-5.3.": 2,
        "afr-figure-5.4.": 20,
        "afr-table-4.": 2,
        "afr-table-5.3.": 2,
        "afr-table-5.4.": 2,
        "judd-table-": 2,
        "santos-table-": 23,
        "santos-figure-": 5,
        "notes-table-9.": 5,
        "notes-figure-9.": 3,
    }
    ids = {f"{stem}{n}" for stem, count in counts.items() for n in range(1, count + 1)}
    ids |= {"afr-section-5.5", "judd-section-2", *(f"cf-table-{n}" for n in range(2, 7))}
    assert set(EXHIBITS) == ids


@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=pytest.mark.xdist_group(n.split("-")[0])) for n in EXHIBITS]
)
def test_an_exhibit_holds_or_explains_itself(name):
    found, setup = result(name), EXHIBITS[name].setup
    failed = [at for at, c in enumerate(found.checks) if not c.holds and c.why != TIMING]
    assert found.checks
    assert failed == DIFFERENCES.get(name, []), [found.checks[at].claim for at in failed]
    assert all(found.checks[at].why for at in failed)
    assert len(list(numbers.sheet_rows(found.sheet))) > 1
    model = model_of({"preset": setup.preset, **setup.changes})[1]
    assert not any(MethodChoice.of(method).method.refusal(model) for method in setup.methods)


@pytest.mark.parametrize("number", ["9.1", "9.2", "9.3"])
def test_the_lecture_notes_to_the_printed_digits(number):
    ours, published = pairs(f"notes-table-{number}").T
    assert ours.round(4) == pytest.approx(published, abs=1e-12)


def test_the_corrected_table_9_5():
    """Recomputed independently with tomorrow's multiplier in tomorrow's marginal utility."""
    ours = pairs("notes-table-9.5")[..., 0]
    assert ours[0] == pytest.approx(
        [-0.271216, -0.197247, -0.128808, -0.063253, -0.001807], abs=1e-6
    )
    assert ours[1] == pytest.approx(
        [-0.617130, -0.637754, -0.656591, -0.676648, -0.705584], abs=1e-6
    )


def test_judds_example_against_exact_integrals():
    residuals = [np.polynomial.Polynomial([0] * (j - 1) + [j, -1]) for j in (1, 2, 3)]
    powers = [np.polynomial.Polynomial.basis(j) for j in range(4)]
    for weighting, uniform, weights in [
        ("least-squares", False, residuals),
        ("moments", False, powers[:3]),
        ("galerkin", True, powers[1:]),
    ]:
        products = [(w * r).integ()(3) for w, r in itertools.product(weights, residuals)]
        exact = np.linalg.solve(np.reshape(products, (3, 3)), [w.integ()(3) for w in weights])
        assert exponential(weighting, uniform).coef[1:] == pytest.approx(exact, rel=1e-8)


@pytest.mark.xdist_group("afr")
def test_the_capital_density_shifts_at_high_risk_aversion():
    means = {name: np.average(c.x, weights=c.y) for name, c in curves("afr-figure-5.2.8").items()}
    assert means["Chebyshev"] > 1.5 * means["Linear"]
    assert gl.stationary_distribution(reference("afr-extreme")).quantiles(0.5) == pytest.approx(
        44, abs=1
    )


@pytest.mark.xdist_group("cf")
def test_marcets_expectation_has_a_kink_and_wright_williamss_has_none():
    jumps = {name: np.abs(np.diff(c.y)).max() for name, c in curves("cf-figure-7", 2).items()}
    assert jumps["dE/dk"] > 5 * jumps["dV/dk′"]


def test_the_cache_returns_what_was_computed_and_damage_only_costs_time(tmp_path, monkeypatch):
    monkeypatch.setenv("GROWTHLAB_CACHE", str(tmp_path))
    exhibit = EXHIBITS["judd-section-2"]
    first, again = compute(exhibit, Run()), compute(exhibit, Run())
    assert again.seconds == first.seconds
    assert list(numbers.sheet_rows(again.sheet)) == list(numbers.sheet_rows(first.sheet))
    (saved,) = disk.folder().iterdir()
    saved.write_bytes(saved.read_bytes()[:-20])
    assert compute(exhibit, Run()).checks == first.checks
    monkeypatch.setenv("GROWTHLAB_CACHE", str(saved / "cannot be made"))
    assert compute(exhibit, Run()).checks == first.checks
