"""Each lesson's claims, checked against the data that its steps put on screen."""

import numpy as np
import pytest
from showing import shown

from growthlab.components.state.lessons import LESSONS


def sheets(name):
    return [shown(step.query)[1].sheet for step in LESSONS[name].steps]


def lines(plot):
    return [curve.y for curve in plot.curves if curve.kind in ("line", "ghost")]


def column(sheet, place):
    return np.array([getattr(row[place], "value", row[place]) for row in sheet.tables[0].rows])


def test_every_lesson_is_checked_here():
    assert {f"test_{name}" for name in LESSONS} <= set(globals())


def test_nodes():
    *smooth, kinked = sheets("nodes")
    errors = [[float(plot.title.split()[-1]) for plot in sheet.plots[:2]] for sheet in smooth]
    assert errors[0] == pytest.approx([0.4, 0.4], abs=0.05)
    assert errors[1:] == [[1.9, 0.11], [60, 0.015]]
    chebyshev = 10 ** lines(kinked.plots[3])[1]  # from two nodes up
    assert chebyshev[19] / chebyshev[39] == pytest.approx(2, abs=0.1)


def test_constraint():
    free, floored, prices, averse, taylor = sheets("constraint")
    investment = lines(free.plots[1])[0]
    assert investment[0] > 0 > investment[-1]
    ((start, end),) = floored.plots[0].marks.binding
    ghost, rule = floored.plots[0].curves
    assert start == pytest.approx(32, abs=0.5)
    assert (rule.y < np.interp(rule.x, ghost.x, ghost.y))[rule.x > start + 0.2].all()
    binds = rule.x >= start
    assert (lines(prices.plots[0])[0][binds] < 1).all()
    assert (lines(prices.plots[1])[0][binds] > 0).all()
    assert end == floored.plots[0].curves[1].x[-1]
    assert averse.plots[0].marks.binding[0][0] == averse.plots[0].x_range[0]
    assert (lines(taylor.plots[3])[1] == 1).all()


def test_premium():
    accuracy, moments, prices, board = sheets("premium")
    assert accuracy.plots[0].values.max() < -3
    ratios = column(moments, 2) / column(moments, 1)
    assert ratios[:5] == pytest.approx(1, abs=0.02)
    assert ratios[7] > 5
    assert column(moments, 1)[7] == pytest.approx(0.01, abs=0.003)
    assert min(np.abs(lines(plot)[0]).max() for plot in prices.plots[2:]) > 0.1
    assert column(board, 6)[1] < 10


def test_linearisation():
    mild, bowl, rules, extreme, fifth = sheets("linearisation")
    assert column(mild, 2)[:3] == pytest.approx(column(mild, 3)[:3], rel=0.01)
    errors = lines(bowl.plots[-1])[0]
    assert min(errors[0], errors[-1]) > errors[len(errors) // 2] + 1
    at = np.abs(rules.plots[0].curves[0].x - rules.plots[0].marks.steady).argmin()
    (c, exact_c), (i, exact_i) = (np.array(lines(plot))[:, at] for plot in rules.plots[:2])
    assert (c > exact_c, i < exact_i) == (True, True)
    linear, exact = extreme.plots[0].curves
    assert linear.x[linear.y.argmax()] == pytest.approx(23, abs=2)
    assert np.interp(0.5, exact.y.cumsum() / exact.y.sum(), exact.x) == pytest.approx(44, abs=1.5)
    assert "paths explode" in next(n.text for n in fifth.notes if "order 5" in n.subject)


def test_tails():
    density, accuracy, seeds, both = sheets("tails")
    (curve,) = density.plots[0].curves
    assert curve.y[curve.x < 24].sum() < 1e-3 * curve.y.sum()
    low, high = seeds.plots[0].marks.band
    band = (seeds.plots[0].curves[0].x > low) & (seeds.plots[0].curves[0].x < high)
    errors = 10 ** lines(accuracy.plots[-1])[0]
    assert errors[0] > 3 * errors[band].max()
    spread = np.ptp(lines(seeds.plots[0]), axis=0)
    assert spread[0] > 10 * spread[band].max()
    conventional, collocation = lines(both.plots[-1])
    assert collocation[0] < conventional[0] - 1


def test_race():
    value, policy, board, splines = sheets("race")
    assert lines(value.plots[0])[1].max() < 0
    assert 200 < value.plots[2].curves[0].x[-1] < 1000
    assert policy.plots[2].curves[0].x[-1] <= 20
    plain, modified, howard = column(board, 2)
    assert plain / 10 > modified > howard
    assert np.ptp(column(board, 5)) < 0.05 * column(board, 5).min()
    assert column(splines, 5)[1] < column(splines, 5)[0]
