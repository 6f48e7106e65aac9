import io
import json

import pandas as pd
import pytest
from model_files import RBC, RBC_CAPITAL, edited

from growthlab.cli import main


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "their.mod").write_text(
        edited("rho = 0.9;", "@#ifndef R\n@#define R = 0.9\n@#endif\nrho = @{R};")
    )
    return str(path)


def test_solve_prints_the_four_tables(file, capsys):
    assert main(["solve", file]) == 0
    out = capsys.readouterr().out
    for part in (
        "Steady state",
        "Decision rules",
        "k(-1)",
        "Moments",
        "Accuracy",
        f"{RBC_CAPITAL:.6g}",
    ):
        assert part in out


def test_the_flags_change_the_model(file, capsys):
    flags = "--set beta=0.9 --shock-sd e=0.01 --define R=0 --order 2 --json"
    assert main(["solve", file, *flags.split()]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["steady_state"]["k"] == pytest.approx(0.27 ** (1 / 0.7))
    assert report["moments"]["std"]["z"] == pytest.approx(0.01)
    assert report["decision_rules"]["k"]["e*e"] == pytest.approx(report["steady_state"]["k"] / 2)


def test_a_file_with_an_experiment_runs_it(capsys):
    assert main(["solve", "nk-small", "--json"]) == 0
    assert min(json.loads(capsys.readouterr().out)["path"]["R"].values()) == pytest.approx(1)


def test_compare_puts_the_nearest_first(file, capsys):
    assert main(["compare", file, "--methods", "perturbation:order=1", "chebyshev"]) == 0
    assert capsys.readouterr().out.splitlines()[1].split()[0] == "chebyshev"


def test_sweep_varies_a_parameter_and_a_shock(file, capsys):
    flags = "--vary R 1 --methods perturbation"
    assert main(["sweep", file, *flags.split()]) == 2
    flags = "--vary rho 0 --vary e 0.01 0.02 --methods perturbation --workers 1"
    assert main(["sweep", file, *flags.split()]) == 0
    assert list(pd.read_csv(io.StringIO(capsys.readouterr().out)).std_z) == pytest.approx(
        [0.01, 0.02]
    )


def test_a_fault_is_printed_under_its_line(tmp_path, capsys):
    (path := tmp_path / "bad.mod").write_text(RBC.replace("beta*alpha", "beta alpha"))
    assert main(["solve", str(path)]) == 2
    _, line, caret, _ = capsys.readouterr().err.splitlines()
    assert line[caret.index("^") :].startswith("alpha")
