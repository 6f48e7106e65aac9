"""The views of a model file, and the links, scenarios and scripts that carry one."""

import base64
import dataclasses
import re
import zlib
from urllib.parse import urlencode

import holoviews as hv
import numpy as np
import pytest
from model_files import RBC, RBC_CAPITAL, edited
from scipy.signal import lfilter
from showing import shown

import growthlab as gl
from growthlab.components.page.address import Address, parse_state
from growthlab.components.state.lab import Lab
from growthlab.components.state.link import load_query, query_of
from growthlab.components.state.opening import read_files
from growthlab.components.state.packing import packed_source
from growthlab.components.views.files.typesetting import equation_tex
from growthlab.figures.export.pictures import is_formula
from growthlab.figures.export.script import python_script
from growthlab.solvers.files.scenario import parse_scenario, scenario_text
from growthlab.solvers.models.equations.contents import Source

SPLIT = Source(
    "rbc.mod",
    edited("alpha = 0.3;", '// "é" \\ """ \'\'\'\n@#include "values/alpha.inc"'),
    (("alpha.inc", "alpha = 0.3;\n"),),
)
OWN = f"model={packed_source(SPLIT)}"


def test_the_rules_are_the_closed_form_and_its_tangent():
    consumption, capital = shown(OWN)[1].sheet.plots
    exact, linear = capital.curves
    assert (capital.x_label, exact.label) == ("k(-1)", "Reference")
    assert exact.y == pytest.approx(0.285 * exact.x**0.3, rel=1e-8)
    assert linear.y == pytest.approx(RBC_CAPITAL + 0.3 * (linear.x - RBC_CAPITAL), rel=1e-9)
    assert consumption.title == "c"


def test_the_verdict_is_the_gap_between_the_closed_form_and_its_tangent():
    z = np.random.default_rng(0).normal(0, 0.02, 200_000)
    z = lfilter([1], [1, -0.9], z)
    log_k = lfilter([1], [1, -0.3], z)
    gap = 1 + 0.3 * np.expm1(log_k[:-1]) + z[1:] - np.exp(log_k[1:])
    sentence = shown(OWN)[1].sheet.headline
    mean = float(re.search(r"by ([\d.]+)% of its steady state on average", sentence)[1])
    assert mean == pytest.approx(100 * np.abs(gap).mean(), rel=0.2)  # 500 states: 3 standard errors
    assert "where z(-1) is far from its mean" in sentence


@pytest.mark.parametrize(
    ("name", "variable", "bound"),
    [("irreversible", "invest", "imin"), ("borrowing-limit", "a", "amin"), ("nk-small", "R", None)],
)
def test_the_hatching_is_where_the_global_rule_is_at_its_bound(name, variable, bound):
    (plot,) = shown(f"example={name}&variables={variable}&method=reference")[1].sheet.plots
    ((start, end),), (rule,) = plot.marks.binding, plot.curves
    at_bound = np.abs(rule.y - (gl.example(name).parameters[bound] if bound else 1)) < 1e-10
    assert list(at_bound) == list((start <= rule.x) & (rule.x <= end))
    assert 0 < at_bound.mean() < 1


@pytest.mark.parametrize(
    "view",
    [
        "policy&axis=e&second_axis=k(-1)&difference=true",
        "accuracy",
        "distribution",
        "simulation",
        "simulation&series=impulse&variables=c,z",
        "simulation&series=densities&paths=5",
        "simulation&series=cycle",
        "sweep&vary=alpha&values=2&moment=mean",
        "sweep&values=2&moment=max_distance",
        "compare",
        "iterations",
        "model",
    ],
)
def test_every_view_has_results_and_a_script_that_holds_the_model(view, capsys):
    lab, result = shown(f"{OWN}&set=beta%3D0.9&shock_sd=e%3D0.01&view={view}")
    assert not any(note.error for note in result.sheet.notes)
    assert result.sheet.plots or result.sheet.tables or "<svg" in result.footer
    exec(python_script(lab.scenario(), result.script), names := {})
    printed, model = capsys.readouterr().out, names["model"]
    assert dataclasses.replace(model.recipe.source, name="rbc.mod") == SPLIT
    assert (model.parameters["beta"], model.shock_sd["e"]) == (0.9, 0.01)
    assert "no result" not in printed
    if view in ("simulation", "simulation&series=impulse&variables=c,z"):
        assert f"{result.sheet.plots[0].curves[0].y[0]:.6f}" in printed


@pytest.mark.parametrize(
    "query",
    [
        f"{OWN}&set=beta%3D0.9&pinned=model%3Dsame%26shock_sd%3De%253D0.1&variables=k",
        "example=countries&define=N%3D3&pinned=example%3Dhansen&method=chebyshev:degree=2",
    ],
)
def test_links_and_scenarios_carry_the_model_and_its_pin(query, tmp_path):
    first, linked, opened = Lab(), Lab(), Lab()
    assert load_query(first, query) == load_query(linked, query_of(first)) == []
    text = scenario_text(first.scenario())
    assert opened.load(parse_scenario(text)) == []
    assert first.scenario() == linked.scenario() == opened.scenario()
    assert first.pinned not in (None, first.file)
    (tmp_path / "saved.toml").write_text(text, encoding="utf-8")
    saved = gl.load_scenario(tmp_path / "saved.toml")
    assert (saved.model, saved.pinned) == (first.file.model(), first.pinned.model())
    assert text.startswith("format = 2\n")


def test_a_scenario_without_a_model_file_is_still_of_format_1():
    assert scenario_text(Lab().scenario()).startswith("format = 1\n")


def test_a_file_without_random_shocks_runs_its_own_experiment():
    text = edited(
        "var e; stderr 0.02;",
        "var e; periods 2; values 0.1;",
        "stoch_simul(order=1)",
        "steady; simul(periods=99)",
    )
    _, capital = shown(f"view=simulation&model={packed_source(Source('a.mod', text))}")[
        1
    ].sheet.plots
    assert list(capital.curves[0].y[:2]) == pytest.approx([RBC_CAPITAL, RBC_CAPITAL * np.exp(0.1)])


def test_a_pinned_file_is_a_ghost():
    sheet = shown(f"{OWN}&set=beta%3D0.9&pinned=model%3Dsame&method=reference")[1].sheet
    ghost, rule = sheet.plots[1].curves
    assert ghost.y == pytest.approx(0.3 * 0.95 * ghost.x**0.3, rel=1e-8)
    assert rule.y == pytest.approx(0.3 * 0.9 * rule.x**0.3, rel=1e-8)


def test_a_model_too_long_for_a_link_is_restored_from_what_the_browser_keeps():
    noise = base64.b64encode(np.random.default_rng(0).bytes(40_000)).decode()
    lab, again = Lab(), Lab()
    lab.open_file(Source("long.mod", f"// {noise}\n{RBC}"))
    address = Address.of(lab)
    assert (address.query, len(address.state) < 200) == (None, True)
    assert parse_state((address.state, address.kept)).load(again) == []
    assert again.scenario() == lab.scenario()


BOMB = base64.urlsafe_b64encode(zlib.compress(b'["a","' + b" " * 10**7 + b'"]')).decode()


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        (OWN[:-9], "cut short"),
        (f"model={BOMB}", "damaged"),
        ("example=jerman", "Did you mean 'jermann'"),
        ("example=jermann&set=beta", "Expected set=name=value"),
        ("example=jermann&beta=0.9", "set=beta="),
        ("set=beta%3D0.9", "for a model file"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_link_names_its_fault(query, cause):
    (problem,) = load_query(Lab(), query)
    assert cause in problem


def sent(**files):
    return [[name.replace("_", "."), base64.b64encode(data)] for name, data in files.items()]


def test_of_several_files_the_model_is_the_one_that_includes_the_others():
    text = '@#include "head.mod"\n' + RBC.partition("\n")[2]
    found = read_files(None, sent(head_mod=b"var c k z; // \xe9", rbc_mod=text.encode("utf-16")))
    assert (found.source.name, found.readable) == ("rbc.mod", True)
    alone = read_files(None, sent(rbc_mod=text.encode()))
    completed = read_files(alone.source, sent(head_mod=b"var c k z;"))
    assert (alone.readable, completed.readable, completed.completes) == (False, True, True)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"a_mod": RBC.encode(), "b_mod": RBC.encode()}, "Which of"),
        ({"a_mat": b"MATLAB 5.0" + b" " * 50 + b"\0\xff"}, "not a text file"),
        ({"a_mod": b" " * 2_000_001}, "2 MB"),
    ],
)
def test_files_that_are_no_model_are_refused(files, cause):
    with pytest.raises(gl.InputError, match=cause):
        read_files(None, sent(**files))


def test_an_equation_is_typeset_as_it_was_read():
    contents = gl.parse_model(edited("c + k = ", "-(c - (k - 2*3*z))/c*2 = ")).system.contents
    assert equation_tex(contents, contents.equations[1]) == (
        r"\dfrac{\left(-\left(c_{t} - \left(k_{t} - 6\,z_{t}\right)\right)\right) \cdot 2}{c_{t}} "
        r"= "
        r"{e}^{z_{t}}\,{k_{t-1}}^{{\alpha}}"
    )


@pytest.mark.parametrize("name", ["epstein-zin", "irreversible", "open-economy"])
def test_the_gallerys_tex_is_valid(name):
    contents = gl.example(name).system.contents
    assert all(is_formula(equation_tex(contents, each)) for each in contents.equations)


def test_a_files_names_and_tex_stay_text_in_the_model_view():
    text = edited(
        "var c", r"var c $<b>\href{x}$ (long_name='<img src=x>')", "1/c", "[name='<i>']1/c"
    )
    footer = shown(urlencode({"model": packed_source(Source("a.mod", text)), "view": "model"}))[
        1
    ].footer
    assert [tag in footer for tag in ("<b>", "<img", "<i>", "&lt;img", "&lt;i&gt;")] == [
        False
    ] * 3 + [True] * 2


def test_a_files_solution_plots_in_a_notebook():
    solution = gl.solve(gl.parse_model(RBC))
    _, capital = gl.plot(solution).traverse(lambda x: x, [hv.Curve])
    assert capital["y"] == pytest.approx(0.285 * capital["x"] ** 0.3, rel=1e-8)
    k, k_next = solution.plot().axes[1].lines[1].get_data()
    assert k_next == pytest.approx(0.285 * k**0.3, rel=1e-8)
