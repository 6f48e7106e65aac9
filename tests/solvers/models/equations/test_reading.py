"""The language. Most files are one model, spelt in other ways, whose solution is known."""

import copy
import pickle

import numpy as np
import pytest
from model_files import RBC, RBC_CAPITAL, agree, along, edited, linear

import growthlab as gl

EULER = "1/c = beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1);"
SPELLINGS = {
    "comments": ("rho = 0.9;", "/* rho = 0;\n*/ rho = 0.9; // rho = 1;\n% rho = 2;"),
    "labels": ("var c k z;", "var c ${c;%}$ (long_name='a; b % c'), k $k$, z;"),
    "tags": ("z = rho", "[name='z: [log]; tfp', other] z = rho"),
    "capitals": ("model;", "MODEL(use_dll);", "exp(z)", "EXP(z)"),
    "numbers": ("0.3;", "3d-1;", "0.95;", "+.95E0;", "0.9;", "9./10;"),
    "precedence": ("rho = 0.9;", "rho = -0.3^2*-10*2^-1*2*(1 < 2);"),
    "functions": ("rho = 0.9;", "rho = min(2*normcdf(0), ln(exp(.9)))*sign(cos(pi))^2;"),
    "locals": (EULER, "#r = alpha*exp(z)*k(-1)^(alpha-1); #m = r/c; 1/c = beta*m(+1);"),
    "no right side": ("z = rho*z(-1) + e;", "z - rho*z(-1) - e;"),
    "steady_state()": ("c + k =", "c + k*steady_state(k/k(-1)) ="),
    "diff": ("z = rho*z(-1)", "diff(z) = (rho-1)*z(-1)"),
    "two model blocks": ("z = rho", "end; model; z = rho"),
    "predetermined": (
        "model;",
        "predetermined_variables k; model;",
        "k^(a",
        "k(+1)^(a",
        "c + k",
        "c + k(1)",
        "k(-1)",
        "k",
    ),
    "no guess": ("k = 0.2; c = 0.4;", ""),
    "a bad guess": ("k = 0.2; c = 0.4;", "k = 500; c = -3;"),
    "steady_state_model": (
        "initval;\nk = 0.2; c = 0.4;",
        "steady_state_model; x = alpha*beta; k = x^(1/(1-alpha)); c = k/x - k;",
    ),
    "which sets a parameter": (
        "beta = 0.95;",
        "",
        "initval;\nk = 0.2; c = 0.4;",
        f"steady_state_model; k = {RBC_CAPITAL!r}; beta = k^(1-alpha)/alpha; c = k^alpha - k;",
    ),
    "a variance": ("var e; stderr 0.02;", "var e = 0.02^2;"),
    "overwritten shocks": ("shocks;", "shocks; var e = 9; end; shocks(overwrite);"),
    "MATLAB scalars": ("beta = 0.95;", "r = 1/19; x = 1 + ...\n r;\nbeta = 1/x;"),
    "MATLAB conditions": (
        "beta = 0.95;",
        "f = 2;\nif f == 1\nbeta = 0.5;\nelseif f > 1 && f ~= 3\nbeta = 0.95;\nelse\nbeta = "
        "0.1;\nend",
    ),
    "set_param_value": ("beta = 0.95;", "beta = 0.5;\nset_param_value('beta', 0.95)"),
    "other MATLAB": (
        "model;",
        "figure; plot(x', 'a;b'); A = [1 2\n3 4];\nverbatim;\nvar(x)\nend;\nmodel;",
    ),
    "what follows": (
        "(order=1);",
        "(order=1);\nbeta = 0.5;\nshocks; var e = 1; end;\nstoch_simul;",
    ),
    "@#if": (
        "rho = 0.9;",
        "@#define a = 2\n@#if a == 1\nrho = 0;\n@#elseif a in [2] && !defined(b)\nrho = "
        "0.9;\n@#else\nrho = 1;\n@#endif",
    ),
    "@#for": (
        "rho = 0.9;",
        'rho = 0\n@#for (i, s) in (1:3) * ["a"] when i != 2\n + @{i}/40*9\n@#endfor\n;',
    ),
    "macro functions": (
        "rho = 0.9;",
        "@#define f(x) = x^2 // a square\n@#define v = [f(i) for i in 1:4 when mod(i, 2)] \\\\\n | "
        "[7]\nrho = @{v[2] / (length(v) + v[3])};",
    ),
    "a trend": (
        "var c k z;",
        "parameters g; g = 1.02; trend_var(growth_factor=g) A; var(deflator=A) c k; var z;",
        "k^(alpha-1)",
        "(k/A)^(alpha-1)*g",
        "exp(z)*k(-1)^alpha",
        "A*exp(z)*(k(-1)/A(-1))^alpha",
    ),
    "static and dynamic": ("z = rho", "[static] z = 0; [dynamic] z = rho"),
}


def check_is_brock_mirman(model):
    assert model.steady_state["k"] == pytest.approx(RBC_CAPITAL, rel=1e-12)
    response = gl.impulse_response(linear(model), periods=2)["k"] / RBC_CAPITAL
    assert list(response) == pytest.approx([0.02, 0.02 * (0.3 + 0.9)], rel=1e-9)


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_spelling(name):
    model = gl.parse_model(edited(*SPELLINGS[name]))
    check_is_brock_mirman(model)
    check_is_brock_mirman(gl.parse_model(model.to_mod()))
    assert not model.doubts


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac-roman", "shift-jis"]
)
def test_encodings_and_line_endings(encoding, ending, tmp_path):
    comment = "// 表ソ\n" if encoding == "shift-jis" else "// Galí … “quoted”\n"
    (path := tmp_path / "é m.mod").write_bytes(
        (comment + RBC).replace("\n", ending).encode(encoding)
    )
    check_is_brock_mirman(gl.load_model(path))


def test_includes_and_defines_travel_with_the_model(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "b.inc").write_text("@#ifndef B\n@#define B = 0.5\n@#endif\nbeta = @{B};")
    text = edited("beta = 0.95;", '@#includepath "parts"\n@#include "b" + ".inc"')
    (tmp_path / "m.mod").write_text(text)
    assert gl.load_model(tmp_path / "m.mod").parameters["beta"] == 0.5
    model = gl.load_model(tmp_path / "m.mod", defines={"B": 0.95})
    (tmp_path / "parts" / "b.inc").unlink()
    check_is_brock_mirman(pickle.loads(pickle.dumps(model)))


def test_text_cannot_include_a_file(tmp_path):
    (path := tmp_path / "b.inc").write_text("beta = 0.95;")
    with pytest.raises(gl.InputError, match="was not found"):
        gl.parse_model(edited("beta = 0.95;", f'@#include "{path}"'))


def test_long_lags_and_lagged_shocks_are_carried_by_step():
    model = gl.parse_model("var x; varexo e; model; x = 0.5*x(-3) + e + 2*e(-2); end;")
    assert (model.variables, model.states) == (("x",), ("x",))
    solution = linear(model)
    assert set(solution.step()) == {"x", "x(-1)", "x(-2)", "e", "e(-1)"}
    assert list(along(solution, [{"e": 1}, *[{}] * 6])["x"]) == pytest.approx(
        [1, 0, 2, 0.5, 0, 1, 0.25]
    )


def test_a_far_lead_keeps_its_expectation_outside():
    """E exp(z'') is exp(rho^2 z + (1 + rho^2) sd^2 / 2), not the exp of a forecast."""
    text = "var y w z; varexo e; model; y = exp(z(+2)); w = exp(e(+1)); z = 0.5*z(-1) + e; end;"
    now = gl.solve(gl.parse_model(text + "shocks; var e = 0.01; end;"), "perturbation").step()
    assert (now["y"], now["w"]) == pytest.approx((1 + 1.25 * 0.005, 1.005), rel=1e-12)


def test_an_earlier_expectation():
    solution = linear("var y z; varexo e; model; y = expectation(-1)(z); z = 0.5*z(-1) + e; end;")
    assert list(along(solution, [{"e": 1}, {}, {}])["y"]) == pytest.approx([0, 0.5, 0.25])


def test_replace_moves_what_is_derived_and_keeps_correlations():
    model = gl.parse_model(
        "var x; varexo e u; parameters a b; a = 2; b = 3*a; model; x = b + e + u; end;"
        "shocks; var e; stderr a; var u = 1; var e, u = a/2; end;"
    )
    changed = model.replace(a=4)
    assert (changed.parameters["b"], changed.steady_state["x"], changed.shock_sd["e"]) == (
        12,
        12,
        4,
    )
    assert changed.replace(b=1).replace(a=5).steady_state["x"] == 1
    spread = gl.statistics(linear(model.replace(shock_sd={"u": 3})))["std"]["x"]
    assert spread == pytest.approx(np.sqrt(4 + 9 + 2 * 0.5 * 2 * 3))
    assert model.parameters["a"] == 2


def test_replacing_what_the_steady_state_block_sets_solves_the_new_model():
    model = gl.parse_model(edited(*SPELLINGS["which sets a parameter"])).replace(beta=0.9)
    assert model.steady_state["k"] == pytest.approx(0.27 ** (1 / 0.7))


def test_a_model_is_a_value():
    model = gl.parse_model(RBC).replace(beta=0.9)
    assert {model, copy.deepcopy(model), gl.parse_model(RBC).replace(beta=0.9)} == {model}
    assert model != model.replace(beta=0.8)
    with pytest.raises(AttributeError):
        model.changes = ()
    with pytest.raises(TypeError):
        model.parameters["beta"] = 1
    with pytest.raises(gl.InputError, match="Did you mean 'beta'"):
        model.replace(bta=1)


@pytest.mark.parametrize("name", ["hansen", "jermann", "epstein-zin", "open-economy", "nk-large"])
def test_a_steady_state_is_found_from_nothing(name):
    model = gl.example(name)
    head, _, tail = model.to_mod().partition("initval;")
    agree(gl.parse_model(head + tail.partition("end;")[2]).steady_state, model.steady_state, 1e-8)


def test_a_unit_root_is_allowed_and_has_no_moments():
    text = (
        "var p pi; varexo e; model; p = p(-1) + pi; pi = 0.6*pi(-1) + e; end; initval; p = 3; end;"
    )
    solution = linear(text + "shocks; var e = 1; end;")
    assert solution.model.steady_state["p"] == 3
    with pytest.warns(UserWarning, match="unit root.*: p"):
        spread = gl.statistics(solution)["std"]
    assert (np.isnan(spread["p"]), spread["pi"]) == (True, pytest.approx(1.25))


@pytest.mark.parametrize(
    "line",
    [
        "load('p.mat')",
        "M_.params(2) = 0.5;",
        "calibrate_it",
        "beta = fzero(@f, 1);",
        "for i=1:3\nbeta = i;\nend",
        "x = 1; beta = 0.5;",
    ],
)
def test_matlab_that_could_change_the_model_is_named_in_every_solution(line):
    solution = linear(edited("model;", f"{line}\nmodel;"))
    assert solution.model.parameters["beta"] == 0.95
    assert any("line 7" in text or "line 8" in text for text in solution.warnings)


def test_a_matlab_steady_state_file(tmp_path):
    (tmp_path / "m.mod").write_text(RBC)
    (helper := tmp_path / "m_steadystate.m").write_text("k = 1; % beta = 2\n")
    assert "m_steadystate.m was not run" in gl.load_model(tmp_path / "m.mod").warnings[0]
    helper.write_text("k = 1;\nbeta = 1/k;\n")
    with pytest.raises(gl.InputError, match="sets the parameters beta"):
        gl.load_model(tmp_path / "m.mod")
