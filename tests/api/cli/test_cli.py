import json

import pytest

from growthlab.cli import main


def test_solve_prints_json_with_changed_settings(capsys):
    flags = "--alpha 0.3 --beta 0.9 --shock none --method perturbation --order 3 --variables logs"
    assert main(["solve", "brock-mirman", *flags.split(), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["options"]["order"] == 3
    assert report["steady_state"]["k"] == pytest.approx(0.27 ** (1 / 0.7))
    assert report["policy"]["c"] == pytest.approx([0.73 * k**0.3 for k in report["policy"]["k"]])


def test_solve_prints_tables(capsys):
    assert main(["solve", "afr-benchmark"]) == 0
    text = capsys.readouterr().out
    assert "k = 23.1408" in text
    assert "not defined" in text


def test_compare_prints_a_row_per_method(capsys):
    assert main(["compare", "cf-1", "--methods", "egm", "pea-collocation:degree=4", "--csv"]) == 0
    rows = capsys.readouterr().out.splitlines()
    assert [row.split(",")[0] for row in rows] == ["method", "egm", "pea-collocation:degree=4"]


@pytest.mark.parametrize(
    ("command", "code", "cause"),
    [
        ("solve afr-bench", 2, "Did you mean 'afr-benchmark'"),
        ("solve --beta 1.2", 2, "beta must lie in"),
        ("solve --beta high", 2, "beta must be a number"),
        ("solve --method chebyshev", 2, "does not apply"),
        ("solve --method egm --order 2", 2, "Unknown egm option 'order'"),
        ("solve judd-deterministic --rho 0.5", 2, "rho has no effect"),
        ("solve --method egm --max-iterations 2", 1, "max_iterations = 2"),
    ],
)
def test_failures_exit_with_one_line(command, code, cause, capsys):
    assert main(command.split()) == code
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
