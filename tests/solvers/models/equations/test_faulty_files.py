"""A fault is named with its place and likely fix, and no file ends in another kind of error."""

import contextlib
import random
import re

import numpy as np
import pytest
from model_files import RBC, edited, linear

import growthlab as gl
from growthlab.solvers.models.equations.contents import Place
from growthlab.solvers.models.equations.gallery import FOLDER
from growthlab.solvers.models.equations.reading.grammar import parse
from growthlab.solvers.models.equations.reading.text import Span, Text
from growthlab.solvers.models.equations.writing import formula_text
from growthlab.solvers.numerics.symbolic.derivatives import gradients
from growthlab.solvers.numerics.symbolic.expressions import ZERO, apply, number, symbol
from growthlab.solvers.numerics.symbolic.operators import UNARY
from growthlab.solvers.numerics.symbolic.programs import Program

FAULTS = [
    ("^alpha;", "^alpha", "9, column 27", "semicolon seems to be missing"),
    ("+ e;", "+ e", "10, column 18", "semicolon seems to be missing"),
    ("alpha = 0.3;", "alpha = 0.3", "4, column 12", "semicolon seems to be missing"),
    ("var c k z;", "var c k z", "2, column 1", "End the one before with a semicolon"),
    ("beta*alpha", "beta alpha", "8, column 12", "a product needs"),
    ("exp(z)*", "exp(z*", "9, column 12", "never closed"),
    ("exp(z)*", "exp(z))*", "9, column 15", "closes no bracket"),
    ("k(-1)", "k(t-1)", "9, column 16", "Leave t out"),
    ("k(-1)", "k[-1]", "9, column 17", "round brackets"),
    ("rho*z(-1)", "rho(z(-1))", "10, column 5", r"write rho\*"),
    (")^alpha", ")**alpha", "9, column 22", r"written \^"),
    ("alpha-1", "alpha−1", "8, column 37", "ordinary minus"),
    ("beta*", "β*", "8, column 7", "Greek"),
    ("0.95", "0,95", "5, column 9", "decimal mark"),
    ("beta*", "betta*", "8, column 7", "betta is not declared.*Did you mean beta"),
    ("beta = 0.95;", "betta = 0.95;", "3, column 18", "beta has no value.*line 5 sets betta"),
    ("0.3;", "rho/3;", "4, column 1", "rho has no value here.*too late"),
    ("0.3;", "log(-1);", "4, column 1", "not a finite number"),
    ("0.3;", "fzero(@f, 1);", "4, column 1", "Only MATLAB could compute alpha"),
    (
        "parameters",
        "paramters",
        "8, column",
        "line 3 starts with paramters.*Did you mean parameters",
    ),
    ("var c k z;", "var c k z y;", "8, column 1", "3 equations for 4 variables.*y appears in no"),
    ("+ e;\nend;", "+ e;", "11, column 1", "Close the model block"),
    ("varexo e;", "varexo e k;", "2, column 10", "already a variable"),
    ("var e; stderr", "var u; stderr", "16, column 5", "u is not declared"),
    ("rho = 0.9;", "/* rho = 0.9;", "6, column 1", "comment never ends"),
    ("rho = 0.9;", "@#if 1\nrho = 0.9;", "6, column 1", "Add @#endif"),
    ("rho = 0.9;", "rho = @{r};", "6, column 7", "macro variable r is not defined"),
    (
        "+ e;",
        '\n@#for n in ["u"]\n+ e_@{n}\n@#endfor\n;',
        "12, column 3",
        r"e_@\{n\}.*turn into.*e_u",
    ),
    ("stoch_simul", "ramsey_model;\nstoch_simul", "18, column 1", "Optimal policy"),
    ("z = rho", "[mcp='z + 1'] z = rho", "10, column", "not a complementarity"),
    ("z = rho", "[relax='x'] z = rho", "10, column", "constraint x is not defined"),
]


@pytest.mark.parametrize(("old", "new", "place", "message"), FAULTS)
def test_a_fault_is_shown_where_it_is(old, new, place, message):
    with pytest.raises(gl.InputError) as caught:
        gl.parse_model(text := edited(old, new))
    assert str(caught.value).startswith(f"model.mod, line {place}")
    assert re.search(message, str(caught.value), re.DOTALL)
    assert text.split("\n")[int(place.split(",")[0]) - 1].strip() in str(caught.value)


def test_a_fault_in_an_included_file_names_both(tmp_path):
    (tmp_path / "b.inc").write_text("\nbeta = 0.95 2;")
    (tmp_path / "m.mod").write_text(edited("beta = 0.95;", '@#include "b.inc"'))
    with pytest.raises(
        gl.InputError, match=r"b.inc, line 2, column 13 \(included from m.mod, line 5"
    ):
        gl.load_model(tmp_path / "m.mod")


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (
            ("rho = 0.9", "rho = 1.1"),
            r"3 roots lie outside.*for 2 forward.*1\.1.*no stable solution",
        ),
        (
            ("k^(a", "k(+1)^(a", "c + k", "c + k(1)", "k(-1)", "k"),
            r"many stable.*timing of a stock",
        ),
        (("z = rho*z(-1)", "z = z(-1) + 1"), r"No steady state.*line 10: z = z\(-1\) \+ 1"),
        (("initval;", "steady_state_model; z = 0;"), "are no steady state.*line 8.*line 9"),
        (("z = rho*z(-1) + e", "2*c + 2*k = 2*exp(z)*k(-1)^alpha"), "lines 9, 10 repeat"),
    ],
)
def test_a_model_without_a_solution_says_why(edits, message):
    with pytest.raises(gl.SolveError) as caught:
        linear(edited(*edits))
    assert re.search(message, str(caught.value), re.DOTALL)


LIMITS = {
    "2 MB": RBC + " " * 2_000_000,
    "500,000 steps": "@#for i in 1:1e12\n@#endfor",
    "limit of 500,000": "@#define a = [1]\n@#for i in 1:99\n@#define a = [a, a]\n@#endfor",
    "macro string is longer": '@#define a = "x"\n@#for i in 1:99\n@#define a = a + a\n@#endfor',
    "nested too deeply": "@#define f(x) = f(x)\n@{f(1)}",
    "more than 40 deep": "@#if 1\n" * 50 + "x\n" + "@#endif\n" * 50,
    "100,000 lines": "@#for i in 1:400\n@#for j in 1:400\nx\n@#endfor\n@#endfor",
    "1,000 variables": "var\n@#for i in 1:1001\nx@{i}\n@#endfor\n;",
    "100 periods": edited("z(-1)", "z(-101)"),
    "200,000 characters": edited("+ e;", "+ e" * 70_000 + ";"),
    "500 auxiliary": "var a b c d f g; model;"
    + "".join(f"{x} = {x}(-99)/2;" for x in "abcdfg")
    + "end;",
}


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit(limit):
    with pytest.raises(gl.InputError, match=limit):
        gl.parse_model(LIMITS[limit])


@pytest.mark.parametrize(("defines", "order", "cause"), [(2, 6, "at most 5"), (20, 4, "too large")])
def test_an_order_that_is_out_of_reach(defines, order, cause):
    with pytest.raises(gl.InputError, match=cause):
        gl.solve(gl.example("countries", {"N": defines}), "perturbation", order=order)


def test_deep_brackets_need_no_recursion():
    assert linear(edited("+ e;", "+ " + "(1*" * 20_000 + "e" + ")" * 20_000 + ";")).converged


@pytest.mark.parametrize("seed", range(12))
def test_a_mutated_file_gives_a_model_or_an_input_error(seed):
    rng, files = random.Random(seed), sorted(FOLDER.glob("*.mod"))
    tokens = re.findall(r"\w+|\s+|.", files[seed % len(files)].read_text(encoding="utf-8"))
    others = [
        *"();=[]{}'\"$#@%,^\\\0é",
        "@#if",
        "@{",
        "end",
        "/*",
        "1e999",
        "(-1)",
        "max",
        "var",
        "\n",
    ]
    outcomes = set()
    for _ in range(60):
        mutated = tokens.copy()
        for place in rng.sample(range(len(tokens)), rng.randint(1, 4)):
            mutated[place] = rng.choice(["", rng.choice(tokens), rng.choice(others)])
        with contextlib.suppress(gl.InputError):
            outcomes.add("tried")
            outcomes.add(type(gl.parse_model("".join(mutated))))
    assert outcomes == {"tried", gl.EquationModel}


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice(
            [symbol("x"), symbol("y", rng.choice([-1, 1])), number(rng.uniform(-2, 2))]
        )
    op = rng.choice([*"+-*/^+-*/", "neg", "max", "<", rng.choice(list(UNARY))])
    count = 1 if op == "neg" or op in UNARY else 2
    return apply(op, *(random_formula(rng, rng.randrange(depth)) for _ in range(count)))


def test_a_printed_formula_reads_back_as_itself():
    rng = random.Random(0)
    for formula in (random_formula(rng, 6) for _ in range(400)):
        if "0/0" not in (text := formula_text(formula)):
            assert parse("formula", Span(Text([Place("", 1, 1, text)]), 0, len(text))) is formula


@pytest.mark.parametrize("op", [*UNARY, *"+-*/^", "max", "min"])
def test_a_derivative_is_the_slope(op):
    x, key = symbol("x"), ("x", 0)
    formula = apply(op, x * 2) if op in UNARY else apply(op, x * 2, x * x + 0.1)
    slope = gradients([formula], [key])[0].get(key, ZERO)
    at = np.array([-1e-6, 0, 1e-6]) + (0.7 if op == "acosh" else 0.3)
    values, slopes = Program([formula, slope], [key])([at], at.shape)
    assert slopes[1] == pytest.approx((values[2] - values[0]) / 2e-6, rel=1e-7, abs=1e-9)
