import holoviews as hv
import numpy as np
import pytest
from bokeh.models import CrosshairTool, Plot
from showing import shown

import growthlab as gl

METHODS = ["egm", "pea-collocation"]
SOLUTIONS = [gl.solve(gl.preset("cf-1"), name) for name in METHODS]


def of_kind(layout, kind):
    return layout.traverse(lambda x: x, [lambda x: type(x) is kind])


@pytest.mark.parametrize("view", ["policy", "prices", "accuracy", "distribution", "simulation"])
def test_it_has_the_dashboards_curves(view):
    layout = gl.plot(SOLUTIONS, view)
    _, page = shown(f"view={view}&method=egm&method=pea-collocation")
    lines = [c for p in page.sheet.plots for c in getattr(p, "curves", []) if c.kind == "line"]
    assert isinstance(layout, hv.Layout)
    assert len(list(hv.render(layout).select({"type": Plot}))) == len(page.sheet.plots)
    for curve, line in zip(of_kind(layout, hv.Curve), lines, strict=True):
        assert curve.label == line.label
        assert np.array_equal(curve.dimension_values(1), line.y)


def test_plots_share_capital_and_a_crosshair_but_not_their_scales():
    plots = list(hv.render(gl.plot(SOLUTIONS)).select({"type": Plot}))
    assert (len({p.x_range for p in plots}), len({p.y_range for p in plots})) == (1, 4)
    assert len({plot.select_one({"type": CrosshairTool}).overlay for plot in plots}) == 1


def test_it_composes():
    first, *_ = gl.plot(SOLUTIONS[0], shock_level=1)
    combined = first * hv.HLine(2.0) + hv.Curve([1, 2])
    (curve,) = of_kind(first, hv.Curve)
    assert curve["y"] == pytest.approx(SOLUTIONS[0].policy(curve["x"], 0.23).c)
    assert len(list(hv.render(combined).select({"type": Plot}))) == 2


def test_errors_are_images_or_surfaces():
    assert len(of_kind(gl.plot(SOLUTIONS, "accuracy", three_d=True), hv.Surface)) == 2
    assert len(of_kind(gl.plot(SOLUTIONS, "accuracy"), hv.Image)) == 2


def test_a_doubt_is_passed_on():
    with pytest.warns(UserWarning, match="ignores the constraint"):
        gl.plot(gl.solve(gl.preset("cf-1"), "perturbation"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([],), "Expected a solution"),
        ((gl.preset("cf-1"),), "Expected a solution"),
        ((SOLUTIONS, "polcy"), "Did you mean 'policy'"),
        (([SOLUTIONS[0], gl.solve(gl.preset("cf-2"), "egm")],), "different models"),
    ],
)
def test_bad_input_is_named(arguments, cause):
    with pytest.raises(gl.InputError, match=cause):
        gl.plot(*arguments)
