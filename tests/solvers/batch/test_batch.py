from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from support import reference

import growthlab as gl

SIMULATED = "pea-conventional:degree=2,periods=3000"
GRID = (["cf-1", "notes-markov"], ["egm:points=60", SIMULATED], range(2))


class Counting(ThreadPoolExecutor):
    submitted = 0

    def submit(self, *arguments):
        self.submitted += 1
        return super().submit(*arguments)


def untimed(table):
    return table.drop(columns="seconds")


@pytest.fixture(scope="module")
def serial():
    return gl.sweep(*GRID, workers=1)


def test_a_sweep_has_a_row_per_cell_with_the_librarys_numbers(serial):
    assert len(serial) == 8
    direct = gl.solve(gl.preset("cf-1"), "pea-conventional", degree=2, periods=3000, seed=1)
    assert serial.sd_c[3] == pytest.approx(gl.moments(direct)["sd_c"], rel=1e-9)
    assert serial.sd_c[2] != serial.sd_c[3]


def test_results_do_not_depend_on_the_workers(serial):
    with ThreadPoolExecutor(3) as threads:
        for where in ({"workers": 2}, {"executor": threads}):
            table = gl.sweep(*GRID, **where)
            pd.testing.assert_frame_equal(untimed(table), untimed(serial), check_exact=True)


def test_a_failed_cell_is_a_row_with_its_reason():
    table = gl.sweep("cf-1", ["egm:max_iterations=2", "chebyshev", "egm"], workers=1)
    assert list(table.status) == ["failed", "does not apply", "ok"]
    assert "max_iterations = 2" in table.notes[0]


def test_an_interrupted_sweep_resumes(serial, tmp_path):
    def interrupt(done, total):
        if done == 4:
            raise KeyboardInterrupt

    checkpoint = tmp_path / "checkpoint"
    with pytest.raises(KeyboardInterrupt):
        gl.sweep(*GRID, workers=1, checkpoint=checkpoint, progress=interrupt)
    with checkpoint.open("a") as file:
        file.write('{"key": "cut sh')
    with Counting(1) as executor:
        table = gl.sweep(*GRID, executor=executor, checkpoint=checkpoint)
    assert executor.submitted == 2  # of six distinct cells: egm draws no random numbers
    pd.testing.assert_frame_equal(untimed(table), untimed(serial), check_exact=True)


def test_another_file_is_not_taken_for_a_checkpoint(tmp_path):
    (thesis := tmp_path / "thesis.tex").write_text("Chapter 1")
    with pytest.raises(gl.InputError, match="not a sweep's checkpoint"):
        gl.sweep("cf-1", checkpoint=thesis)
    assert thesis.read_text() == "Chapter 1"


def test_monte_carlo_by_hand():
    model, exact = gl.preset("cf-1"), gl.moments(reference("cf-1"))["sd_i"]
    solves = (gl.solve(model, "pea-conventional", degree=2, periods=3000, seed=s) for s in range(4))
    draws = np.array([gl.moments(solution)["sd_i"] for solution in solves])
    spread = 100 * draws.std(ddof=1)
    by_hand = [exact, 100 * (draws.mean() / exact - 1), spread / 2 / exact, spread / draws.mean()]
    row = gl.monte_carlo(model, SIMULATED, 4, workers=1).loc["sd_i"]
    assert list(row) == pytest.approx(by_hand, rel=1e-6)


def test_the_search_stops_at_the_first_setting_within_ten_percent():
    table = gl.cheapest_settings(gl.preset("cf-3"), "egm")
    assert list(table.meets_standard) == [False] * (len(table) - 1) + [True]
    assert table.worst_percent.iloc[-1] <= 10 < table.worst_percent.iloc[0]
