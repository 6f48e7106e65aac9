"""Real commands in real processes: signals, lost clusters, stray modules and old consoles."""

import csv
import io
import os
import signal
import subprocess
import sys
import warnings
from concurrent.futures import Executor, Future
from contextlib import contextmanager

import pandas as pd
import psutil
import pytest
from serving import COMMAND, ended, free_port, plant_modules, until

import growthlab as gl
from growthlab.cli import main

LONG = "sweep cf-1 --methods pea-modified:degree=2,draws=2000 --out out.csv --seeds"
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@contextmanager
def running(command, folder):
    """In its own process group, as a terminal would start it."""
    process = psutil.Popen(
        command,
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell starts a background job, such as these tests, with Ctrl-C ignored.
        preexec_fn=(lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        if os.name == "posix"
        else None,
    )
    try:
        yield process
    finally:
        if process.poll() is None:
            process.kill()
            process.wait()
        process.stderr.close()


def saved_cells(folder):
    journal = folder / "out.csv.checkpoint"
    return journal.read_bytes().count(b"\n") - 1 if journal.exists() else 0


def messages(process):
    lines = process.communicate(timeout=60)[1].splitlines()
    return [line for line in lines if line.strip() and "cell" not in line.partition("[")[2]]


@posix
@pytest.mark.parametrize(
    ("name", "cells_first"), [("SIGINT", 0), ("SIGINT", 1), ("SIGTERM", 1), ("SIGKILL", 1)]
)
def test_a_stopped_sweep_is_quiet_and_leaves_no_process(name, cells_first, tmp_path):
    plant_modules(tmp_path)
    with running([*COMMAND, *LONG.split(), "3000", "--workers", "2"], tmp_path) as sweep:
        until(lambda: len(sweep.children()) == 4 and saved_cells(tmp_path) >= cells_first)
        children = sweep.children()  # two workers, and two that track their locks
        (os.killpg if name == "SIGINT" else os.kill)(sweep.pid, getattr(signal, name))
        until(lambda: all(map(ended, children)), 20)
        said = messages(sweep)
    if name == "SIGINT":
        assert said == ["growthlab: Interrupted. Run the command again to resume what was saved."]
        assert sweep.returncode == 130
    else:
        assert said == []
    assert saved_cells(tmp_path) >= cells_first
    assert not list(tmp_path.glob("*.ran"))


@posix
def test_ctrl_c_waits_until_a_task_is_handed_over_whichever_thread_takes_it(tmp_path):
    program = """
import signal, threading, time
from growthlab.solvers.batch.workers import interrupts_held
(other := threading.Thread(target=time.sleep, args=[60], daemon=True)).start()
try:
    with interrupts_held():
        signal.pthread_kill(other.ident, signal.SIGINT)
        time.sleep(0.2)
        open("handed over", "w").close()
except KeyboardInterrupt:
    raise SystemExit(130)
"""
    with running([sys.executable, "-c", program], tmp_path) as process:
        assert messages(process) == []
    assert process.returncode == 130
    assert (tmp_path / "handed over").exists()


@posix
def test_a_lost_scheduler_is_named_and_finished_cells_are_kept(tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    cluster = (
        "import time, distributed;"
        f"c = distributed.LocalCluster(n_workers=1, threads_per_worker=1, scheduler_port={port},"
        "processes=False, protocol='tcp', host='127.0.0.1', dashboard_address='127.0.0.1:0');"
        "open('ready', 'w').close(); time.sleep(300)"
    )
    with running([sys.executable, "-c", cluster], tmp_path) as scheduler:
        until((tmp_path / "ready").exists)
        with running([*COMMAND, *LONG.split(), "1500", "--scheduler", address], tmp_path) as sweep:
            until(lambda: saved_cells(tmp_path) >= 2)
            scheduler.kill()
            said = messages(sweep)
    assert len(said) == 2, "\n".join(said)
    (cause, count), kept = said, saved_cells(tmp_path)
    assert sweep.returncode == 1
    assert cause.startswith("growthlab: warning: The scheduler was lost")
    assert f"{1500 - kept} of 1500 cells failed" in count
    assert (pd.read_csv(tmp_path / "out.csv").status != "failed").sum() == kept >= 2


class CancelsAllButTheSecond(Executor):
    tasks = 0

    def submit(self, function, *arguments):
        self.tasks += 1
        future = Future()
        future.set_result(function(*arguments)) if self.tasks == 2 else future.cancel()
        return future


def test_cancelled_work_resumes_and_is_never_counted_as_a_method_s_failure(tmp_path):
    grid, journal = ("cf-1", ["egm", "perturbation", "egm:points=50"]), tmp_path / "journal"
    with pytest.warns(UserWarning, match="after 1 of 3 cells"):
        first = gl.sweep(*grid, executor=CancelsAllButTheSecond(), checkpoint=journal)
    assert list(first.status == "failed") == [True, False, True]
    second = gl.sweep(*grid, workers=1, checkpoint=journal)
    assert "failed" not in set(second.status)
    assert second.seconds[1] == first.seconds[1]
    with pytest.raises(gl.SolveError, match="scheduler was lost"):
        gl.monte_carlo(gl.preset("cf-1"), "pea-modified", 3, executor=CancelsAllButTheSecond())


def on_windows(monkeypatch, *command):
    """The bytes that a command writes to a redirected output there."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", newline="\r\n")
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", stream)
        patch.setattr(os, "linesep", "\r\n")
        try:
            code = main(command)
        except SystemExit as stop:
            code = stop.code
    assert code == 0
    stream.flush()
    return stream.buffer.getvalue()


@pytest.mark.parametrize("command", ["solve", "compare", "sweep"])
def test_help_spells_out_what_the_console_lacks(command, monkeypatch):
    text = on_windows(monkeypatch, command, "--help").decode("cp1252")
    assert "sigma" in text.replace("--sigma", "")
    assert "?" not in text
    assert "\\u" not in text


def test_a_sweep_keeps_its_labels_on_standard_output_and_in_a_file(tmp_path, monkeypatch):
    label, scenario, out = "γ 增长", tmp_path / "week.toml", tmp_path / "out.csv"
    gl.Scenario(gl.preset("cf-1"), label=label).save(scenario)
    command = ["sweep", str(scenario), "--methods", "egm", "--workers", "1"]
    (row,) = csv.DictReader(io.StringIO(on_windows(monkeypatch, *command).decode()))
    assert row["model"] == label
    on_windows(monkeypatch, *command, "--out", str(out))
    assert out.read_bytes().startswith(b"\xef\xbb\xbfmodel,")
    assert list(pd.read_csv(out).model) == [label]


def test_csv_lines_end_once(monkeypatch):
    data = on_windows(monkeypatch, "compare", "cf-1", "--methods", "egm", "--csv")
    assert data.count(b"\r") == data.count(b"\r\n") == data.count(b"\n") == 2


def test_a_warning_is_one_line_once(monkeypatch, capsys):
    def solve(*arguments, real=gl.solve):
        warnings.warn("These look\n  like levels.", stacklevel=1)
        warnings.warn("These look like levels.", stacklevel=1)
        return real(*arguments)

    monkeypatch.setattr(gl, "solve", solve)
    assert main(["solve", "cf-1"]) == 0
    assert capsys.readouterr().err == "growthlab: warning: These look like levels.\n"
