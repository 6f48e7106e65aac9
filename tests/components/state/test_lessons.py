"""Each lesson's claims, checked against the data that its steps put on screen."""

import numpy as np
import pytest
from showing import shown

from growthlab import InputError
from growthlab.components.state.lab import Lab
from growthlab.components.state.lessons import LESSONS, parse_lesson
from growthlab.components.state.link import load_query
from growthlab.components.views.base import Request
from growthlab.components.views.registry import view_named


def sheets(name):
    return [shown(step.query)[1].sheet for step in LESSONS[name].steps]


def lines(plot):
    return [curve.y for curve in plot.curves if curve.kind in ("line", "ghost")]


def column(sheet, place):
    return np.array([getattr(row[place], "value", row[place]) for row in sheet.tables[0].rows])


def test_every_lesson_is_checked_here():
    assert {f"test_{name}".replace("-", "_") for name in LESSONS} <= set(globals())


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
    k, (linear, exact, quintic) = fifth.plots[0].curves[0].x, lines(fifth.plots[0])
    assert abs(quintic - exact)[at] < abs(linear - exact)[at] / 5
    assert np.interp(100, k, quintic / exact) == pytest.approx(7, abs=0.5)


def test_tails():
    density, accuracy, seeds, both = sheets("tails")
    (curve,) = density.plots[0].curves
    assert curve.y[curve.x < 24].sum() < 1e-3 * curve.y.sum()
    low, high = seeds.plots[0].marks.band
    band = (seeds.plots[0].curves[0].x > low) & (seeds.plots[0].curves[0].x < high)
    errors = 10 ** lines(accuracy.plots[-1])[0]
    assert errors[0] > 3 * errors[band].max()
    assert "3.3%" in accuracy.notes[0].text
    spread = np.ptp(lines(seeds.plots[0]), axis=0)
    assert spread[0] > 10 * spread[band].max()
    conventional, collocation = lines(both.plots[-1])
    assert collocation[0] < conventional[0] - 1


def test_race():
    value, policy, board, splines = sheets("race")
    assert lines(value.plots[0])[1].max() < 0
    assert 200 < value.plots[-1].curves[0].x[-1] < 1000
    assert policy.plots[-1].curves[0].x[-1] <= 20
    plain, modified, howard = column(board, 2)
    assert plain / 10 > modified > howard
    assert np.ptp(column(board, 5)) < 0.05 * column(board, 5).min()
    points = [curve for curve in board.plots[0].curves if curve.kind == "points"]
    heights = [c.y[at] for c in points for at, text in c.texts.items() if text == " points 1000"]
    assert heights == pytest.approx([heights[0]] * 3, abs=0.02)
    assert column(splines, 5)[1] < column(splines, 5)[0]
    assert ("linear" in column(splines, 0)[0], "schumaker" in column(splines, 0)[1]) == (True, True)


def test_first():
    poor, rich, levels, linear, value, lasting = sheets("first")
    (up,), (down,) = lines(poor.plots[1]), lines(rich.plots[1])
    assert (np.diff(up) > 0).all()
    assert (np.diff(down) < 0).all()
    assert [up[-1], down[-1]] == pytest.approx([0.342 ** (1 / 0.64)] * 2, rel=1e-3)
    assert (np.diff(lines(levels.plots[0]), axis=0) > 0).all()
    assert "Saving rate i / y = 0.342" in levels.caption
    exact, grid, line = (curve.y for curve in linear.plots[0].curves)
    assert grid == pytest.approx(exact, rel=1e-5)
    assert (line >= exact).all()
    assert value.plots[2].title == "Value function V"
    assert "exact" not in [curve.kind for curve in lasting.plots[0].curves]


def test_zero_bound():
    linear, piecewise, gaps, board = sheets("zero-bound")
    assert lines(linear.plots[2])[0][0] == pytest.approx(-1.8, abs=0.05)
    assert [y[0] for y in lines(piecewise.plots[0])] == pytest.approx([-2.3, -3.5], abs=0.05)
    assert lines(piecewise.plots[2])[1][0] == pytest.approx(-1, abs=0.01)
    inflation = gaps.plots[1]
    assert not inflation.marks.binding[0][0] <= 0
    assert min(np.interp(0, c.x, c.y) for c in inflation.curves[:2]) > 1e-4
    means, distances = column(board, 5), column(board, 6)
    assert distances[1] / distances[0] == pytest.approx(0.25, abs=0.05)
    assert means[1] == pytest.approx(means[0], rel=0.15)
    assert means[2] < means[1] / 100


def test_curse():
    """The first complete table of each step, without the ladders that follow it."""

    def table(step):
        lab = Lab()
        load_query(lab, step.query)
        results = view_named("compare", True).results(Request.of(lab))
        return next(x for x in results if len(x.sheet.tables[0].rows) == len(lab.slots)).sheet

    one, two, both, five = map(table, LESSONS["curse"].steps)
    assert [list(column(x, 3)) for x in (one, two, both)] == [[16], [256], [256, 35]]
    assert column(both, 5)[1] < 2 * column(both, 5)[0]
    assert 10 ** lines(five.plots[1])[0][9] == pytest.approx(4**10)
    refused, complete, _ = five.tables[0].rows
    assert (refused[-1], complete[3]) == ("does not apply", 286)
    assert complete[4] < 3e-6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('title = "A"', "needs 1 to 99 steps"),
        ('[[steps]]\ntext = "B"', "The lesson needs a line title"),
        ('title = "A"\n[[steps]]\ntxet = "B"', "Step 1: .*Did you mean 'text'"),
        ('title = "A"\n[[steps]]\ntext = 3', "Step 1 may hold only texts"),
        ('title = "A\n[[steps]]', "The lesson is not valid TOML"),
    ],
)
def test_a_faulty_lesson_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_lesson(text)


def test_a_step_with_another_model_leaves_the_shared_settings_out():
    text = 'title = "A"\nquery = "preset=cf-2&method=egm"\n'
    text += '[[steps]]\ntext = "B"\nquery = "example=hansen"'
    assert parse_lesson(text).steps[0].query == "example=hansen"
