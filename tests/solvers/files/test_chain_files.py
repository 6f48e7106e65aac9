"""Chains as other programs write them. The R, MATLAB and Julia texts follow their defaults."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import growthlab as gl
from growthlab.solvers.files.chain_table import parse_chain, spell_chain
from growthlab.solvers.models.growth.doubts import model_doubts

Z = [-0.1, 0.1]
P = [[0.9, 0.1], [0.25, 0.75]]
CHAIN = gl.MarkovChain(Z, P)
ROUNDED = [[0.9837, 0.0163, 0], [0.0082, 0.9837, 0.0082], [0, 0.0163, 0.9837]]


def savetxt(array, **options):
    np.savetxt(text := io.StringIO(), array, **options)
    return text.getvalue()


def frames(z, matrix):
    plain = pd.DataFrame(matrix)
    named = plain.add_prefix("to_")
    return {
        "unnamed": pd.DataFrame(np.column_stack([z, matrix])),
        "z first": pd.concat([pd.Series(z, name="z"), named], axis=1),
        "z and numbered columns": pd.concat([pd.Series(z, name="z"), plain], axis=1),
        "z last": named.assign(z=z),
        "notes": pd.concat([pd.Series(z, name="z"), named], axis=1).assign(notes="as in 2008"),
        "z over the columns": pd.DataFrame(matrix, columns=z),
    }


WRITERS = {
    "csv": lambda frame: frame.to_csv(),
    "no index": lambda frame: frame.to_csv(index=False),
    "tabs": lambda frame: frame.to_csv(sep="\t"),
    "decimal commas": lambda frame: frame.to_csv(sep=";", decimal=","),
    "saved twice": lambda frame: frame.reset_index().to_csv(),
    "print": lambda frame: frame.to_string(),
    "wrapped print": lambda frame: frame.to_string(line_width=60),
}


def assert_close(chain, expected, tolerance):
    np.testing.assert_allclose(chain.values, expected.values, atol=tolerance)
    np.testing.assert_allclose(chain.matrix, expected.matrix, atol=tolerance)


@pytest.mark.parametrize("states", [2, 3, 12])
@pytest.mark.parametrize("writer", WRITERS)
def test_pandas(states, writer):
    chain = gl.AR1(0.4, 0.03).discretize(states, "tauchen")
    for frame in frames(chain.states, chain.matrix).values():
        assert_close(parse_chain(WRITERS[writer](frame)), chain, 1e-5)
    if writer not in ("no index", "saved twice"):
        for columns in (None, chain.states):
            frame = pd.DataFrame(chain.matrix, index=chain.states, columns=columns)
            assert_close(parse_chain(WRITERS[writer](frame)), chain, 1e-5)


@pytest.mark.parametrize("states", [2, 3, 12])
@pytest.mark.parametrize(
    "write",
    [
        repr,
        str,
        savetxt,
        lambda table: savetxt(table, fmt="%.4f", delimiter=",", header="a chain, 2 3"),
        lambda table: savetxt(table, fmt="%.4g"),
        lambda table: savetxt(table.astype(np.float32)),
        lambda table: repr(table.astype(np.float32)),
        lambda table: repr([list(row) for row in table]),
        lambda table: repr(tuple(map(tuple, table.tolist()))),
        lambda table: json.dumps(table.tolist(), indent=2),
        lambda table: f"{table[:, 0]}\n{table[:, 1:]}",
    ],
)
def test_numpy(states, write):
    chain = gl.AR1(0.4, 0.03).discretize(states, "tauchen")
    assert_close(parse_chain(write(np.column_stack([chain.states, chain.matrix]))), chain, 3e-4)


READ = {
    "write.csv": '"","z","X1","X2"\n"1",-0.1,0.9,0.1\n"2",0.1,0.25,0.75',
    "write.csv2": '"";"z";"X1";"X2"\n"1";-0,1;0,9;0,1\n"2";0,1;0,25;0,75',
    "write.table": '"z" "X1" "X2"\n"1" -0.1 0.9 0.1\n"2" 0.1 0.25 0.75',
    "write.table of a matrix": '"V1" "V2" "V3"\n"1" -0.1 0.9 0.1\n"2" 0.1 0.25 0.75',
    "write.table with dimnames": '"-0.1" "0.1"\n"-0.1" 0.9 0.1\n"0.1" 0.25 0.75',
    "R matrix": "     [,1] [,2] [,3]\n[1,] -0.1 0.90 0.10\n[2,]  0.1 0.25 0.75",
    "R cbind": "        z          \n[1,] -0.1 0.90 0.10\n[2,]  0.1 0.25 0.75",
    "R wrapped": "     [,1] [,2]\n[1,] -0.1 0.90\n[2,]  0.1 0.25\n     [,3]\n[1,] 0.10\n[2,] 0.75",
    "R vector": "> z\n[1] -0.1  0.1\n> P\n     [,1] [,2]\n[1,] 0.90 0.10\n[2,] 0.25 0.75",
    "R data frame": "     z   X1   X2\n1 -0.1 0.90 0.10\n2  0.1 0.25 0.75",
    "disp": "A =\n\n   -0.1000    0.9000    0.1000\n    0.1000    0.2500    0.7500\n",
    "disp wrapped": "  Columns 1 through 2\n\n -0.1 0.9\n 0.1 0.25\n\n  Column 3\n\n 0.1\n 0.75\n",
    "disp of z and P": "z =\n -0.1\n 0.1\nP =\n 0.9 0.1\n 0.25 0.75",
    "mat2str": "[-0.1 0.9 0.1;0.1 0.25 0.75]",
    "MATLAB code": "% rho 0.65 2\nz = [-0.1; 0.1];\nP = [0.9, ...\n 0.1\n 0.25, 0.75];",
    "bordered": "0,-0.1,0.1\n-0.1,0.9,0.1\n0.1,0.25,0.75",
    "bordered by NaN": "NaN,-0.1,0.1\n-0.1,0.9,0.1\n0.1,0.25,0.75",
    "writedlm": "-0.1\t0.9\t0.1\n0.1\t0.25\t0.75\n",
    "Julia display": "2×3 Matrix{Float64}:\n -0.1  0.9   0.1\n  0.1  0.25  0.75",
    "Julia Float32": "Float32[-0.1f0 0.9f0 1.0f-1; 0.1f0 0.25f0 0.75f0]",
    "Julia rationals": "Rational{Int64}[-1//10 9//10 1//10; 1//10 1//4 3//4]",
    "Fortran": " -1.0D-01  9.0D-01  1.0D-01\n  0.1d0  0.25D+00  7.5D-1",
    "notes": "-0.1,0.9,0.1,recession\n0.1,0.25,0.75,",
    "notes with numbers": '-0.1,0.9,0.1,2008\n0.1,0.25,0.75,"boom, 2 of 3"',
    "notes in words": "very low -0.1 0.9 0.1 as in 2008\nhigh 0.1 0.25 0.75 # state 2",
    "labels after z": "-0.1,low,0.9,0.1\n0.1,high,0.25,0.75",
    "numbered labels": "z State 1 State 2\nState 1 -0.1 0.9 0.1\nState 2 0.1 0.25 0.75",
    "totals": "z,low,high,Sum\n-0.1,0.9,0.1,1\n0.1,0.25,0.75,1\nTotal,1.15,0.85,2",
    "title": "Table 3 of Tauchen 1986 2 states\n-0.1 0.9 0.1\n0.1 0.25 0.75\nSee page 4",
    "Excel": "sep=;\n;;;\n;z [log];P(1);P(2)\n;-0,1;90%;10%\n;0,1;25%;75%\n;;;",
    "Markdown": "| z | a | b |\n|---|---|---|\n| -0.1 | 0.9 | 0.1 |\n| 0.1 | 0.25 | 0.75 |",
    "LaTeX": "-0.1 & 0.9 & 0.1 \\\\\n0.1 & 0.25 & 0.75 \\\\",
}


@pytest.mark.parametrize("form", READ)
def test_other_programs(form):
    assert parse_chain(READ[form]) == CHAIN


@pytest.mark.parametrize("states", [2, 3, 12])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_matrix_alone_from_pandas_has_no_z(states, writer):
    frame = pd.DataFrame(gl.AR1(0.8, 0.03).discretize(states).matrix)
    for each in (frame, frame.add_prefix("z"), frame.set_axis(range(states, 0, -1))):
        with pytest.raises(gl.InputError, match="no z values"):
            parse_chain(WRITERS[writer](each))


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2"\n"1",0.9,0.1\n"2",0.25,0.75',
        '"V1" "V2"\n"1" 0.9 0.1\n"2" 0.25 0.75',
        '"low" "high"\n"1" 0.9 0.1\n"2" 0.25 0.75',
        "     [,1] [,2]\n[1,] 0.90 0.10\n[2,] 0.25 0.75",
        "0,0.9,0.1\n1,0.25,0.75",
        "state,1,2\n1,0.9,0.1\n2,0.25,0.75",
        "[0.9 0.1;0.1 0.9]",
        "[[0.9 0.1]\n [0.25 0.75]]",
    ],
)
def test_a_matrix_alone_has_no_z(text):
    with pytest.raises(gl.InputError, match="no z values"):
        parse_chain(text)


@pytest.mark.parametrize(
    "text",
    [
        "z,a,b\n0,0.9,0.1\n1,0.25,0.75",
        "log z,0,1\n0,0.9,0.1\n1,0.25,0.75",
        "# z a b\n0 0.9 0.1\n1 0.25 0.75",
        ",z,a,b\n0,0,0.9,0.1\n1,1,0.25,0.75",
        '"V1" "V2" "V3"\n"1" 0.0 0.9 0.1\n"2" 1.0 0.25 0.75',
        "0.0 0.9 0.1\n1.0 0.25 0.75",
    ],
)
def test_whole_z_values_are_read_when_marked(text):
    assert parse_chain(text) == gl.MarkovChain([0, 1], P)


@pytest.mark.parametrize("states", [1, 2, 3, 4, 201])
def test_what_was_saved_comes_back_exactly(states):
    rng = np.random.default_rng(states)
    cycle = np.roll(np.eye(states), 1, axis=1)
    matrices = [rng.dirichlet(np.ones(states), states), cycle, np.full(cycle.shape, 1 / states)]
    counts = [np.arange(states), np.arange(states) + 1] if states < 100 else []
    for z in (*counts, rng.normal(size=states), rng.dirichlet(np.ones(states))):
        for matrix in matrices:
            chain = gl.MarkovChain(z, matrix)
            assert parse_chain(spell_chain(chain)) == chain


@pytest.mark.parametrize("cell", ["N/A", "#N/A", "NA", "NaN", "#DIV/0!", "####", ""])
@pytest.mark.parametrize("line", [2, 3, 4])
@pytest.mark.parametrize("numbered", [False, True])
@pytest.mark.parametrize("delimiter", ",\t")
def test_a_missing_z_is_named(cell, line, numbered, delimiter):
    rows = [["z", "a", "b", "c"], *([z, "0.5", "0.25", "0.25"] for z in ("-0.1", "0", "0.1"))]
    rows[line - 1][0] = cell
    if numbered:
        rows = [[str(place or ""), *row] for place, row in enumerate(rows)]
    with pytest.raises(gl.InputError) as error:
        parse_chain("\n".join(map(delimiter.join, rows)))
    what = repr(cell) if cell else "an empty cell"
    assert f"Line {line} of the chain has {what} in column {1 + numbered}" in str(error.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("NA 0.9 0.1\n0.1 0.25 0.75", "Line 1 .* 'NA' in column 1"),
        (",z,a,b\n0,,0.9,0.1\n1,,0.25,0.75", "Line 2 .* an empty cell in column 2"),
        ("[[-0.1, 0.9, 0.1],\n [nan, 0.25, 0.75]]", "Line 2 .* 'nan'"),
        ("-0.1,0.9,0.1\n0.1,0.25,", "Line 2 .* column 3 is empty"),
        ("0.9,0.1\n0.25,0.75\n0.7,0.3", "z values or probabilities"),
        (",0.1,-0.1\n-0.1,0.9,0.1\n0.1,0.25,0.75", "headed by other states"),
        ("1.0e-03 *\n-0.5 0.5\n0.9 0.1\n0.25 0.75", "scales the numbers"),
        (repr(np.full((40, 41), 0.025)), "leaves numbers out"),
        (repr(pd.DataFrame(np.full((99, 100), 0.01))), "leaves numbers out"),
        ("\n".join([",".join("0" * 991)] * 990), "limit is 201 states"),
        ("\n".join([",".join("0" * 203)] * 202), "limit is 201 states"),
        ("", "no rows of numbers"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(gl.InputError, match=cause):
        parse_chain(text)


def test_a_chain_is_parsed_once():
    assert parse_chain(READ["disp"]) is parse_chain(READ["disp"])


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_rounded_rows_are_rescaled_in_the_constructor_and_in_files(precision):
    z, matrix = [-0.1, 0, 0.1], np.array(ROUNDED, dtype=precision)
    chain = gl.MarkovChain(z, matrix)
    assert chain.transition[1] == pytest.approx(np.array(ROUNDED[1]) / 1.0001, rel=2e-7)
    np.testing.assert_allclose(chain.matrix.sum(axis=1), 1, atol=1e-9)
    assert parse_chain(savetxt(np.column_stack([z, matrix]))) == chain
    assert chain.doubts == ()


@pytest.mark.parametrize(
    "row", [[0.0082, 0.9837, 0.0182], [0.0082, 0.9837, 0.0085], [0.3, 0.3, 0.3], [0.9, 0.1, 0.003]]
)
def test_more_than_rounding_is_refused(row):
    with pytest.raises(gl.InputError, match=r"Row 2 .* sums to"):
        gl.MarkovChain([-0.1, 0, 0.1], [ROUNDED[0], row, ROUNDED[2]])


def test_coarse_rounding_is_reported():
    (doubt,) = gl.MarkovChain(Z, [[0.9, 0.1], [0.95, 0.04]]).doubts
    assert "Row 2 of the transition matrix summed to 0.99" in doubt


@pytest.mark.parametrize(
    ("values", "doubt"),
    [
        ([0.5, 1.5], "levels"),
        ([0.99, 1.01], "levels"),
        ([0.1, 1], "levels"),
        ([2, 5], "levels"),
        ([0, 1], "levels or row numbers"),
        ([-2, 2], "percentages"),
    ],
)
def test_values_that_are_unlikely_logs_are_doubted(values, doubt):
    (text,) = model_doubts(gl.GrowthModel(shock=gl.MarkovChain(values, P)))
    assert doubt in text


def test_the_warning_about_levels_reaches_the_solution():
    model = gl.GrowthModel(shock=gl.MarkovChain([0.5, 1.5], P))
    assert any("levels" in text for text in gl.solve(model, "perturbation").warnings)


@pytest.mark.parametrize("values", [Z, [0, 0.1], np.log([0.5, 1.5]), [-0.7, 0.7]])
def test_logs_are_not_doubted(values):
    assert model_doubts(gl.GrowthModel(shock=gl.MarkovChain(values, P))) == ()


def test_columns_labelled_in_another_order_than_the_rows_are_refused():
    with pytest.raises(gl.InputError, match="one order"):
        parse_chain("state,z,high,low\nlow,-0.1,0.1,0.9\nhigh,0.1,0.75,0.25")
    assert parse_chain("state,z,low,high\nlow,-0.1,0.9,0.1\nhigh,0.1,0.25,0.75") == CHAIN


@pytest.mark.parametrize(
    ("z", "power"),
    [("0.1*[-1 1]", ""), ("[-1 1]/10", ""), ("log([0.9 1.1])", ""), ("[-.1 .1]", "^4")],
)
def test_arithmetic_on_an_array_is_refused(z, power):
    with pytest.raises(gl.InputError, match="arithmetic"):
        parse_chain(f"z = {z};\nP = [.9 .1; .25 .75]{power};")
