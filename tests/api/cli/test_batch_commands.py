import re

import pandas as pd
import pytest
from model_files import RBC, RBC_CAPITAL

import growthlab as gl
from growthlab.cli import main

SWEEP = "sweep cf-1 --vary γ 1 2,5 --methods egm pea-modified:degree=2,draws=2000 --seeds 2"


def swept(path, *flags):
    assert main([*SWEEP.split(), "--out", str(path), *flags]) == 0
    return pd.read_csv(path).drop(columns="seconds")


def test_a_sweep_on_a_dask_cluster_equals_a_local_one(tmp_path):
    from distributed import LocalCluster

    local = swept(tmp_path / "local.csv", "--workers", "1")
    assert list(local.model.unique()) == ["cf-1 gamma=1", "cf-1 gamma=2.5"]
    private = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
    with LocalCluster(n_workers=2, threads_per_worker=1, **private) as cluster:
        remote = swept(tmp_path / "remote.csv", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 6
        with cluster.get_client() as client:
            models = [gl.parse_model(RBC).replace(beta=beta) for beta in (0.9, 0.95)]
            files = gl.sweep(models, ["perturbation:order=1"], executor=client.get_executor())
    assert list(files.mean_k) == pytest.approx([0.27 ** (1 / 0.7), RBC_CAPITAL])
    pd.testing.assert_frame_equal(local, remote, check_exact=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["local.csv", "remote.csv"]


def test_reproduce_lists_one_id_a_line(capsys):
    assert main(["reproduce", "--list"]) == 0
    ids = capsys.readouterr().out.splitlines()
    assert {"cf-table-3", "afr-figure-5.4.8", "santos-figure-1", "notes-table-9.5"} < set(ids)
    assert all(re.fullmatch(r"[a-z]+-[a-z]+-[\d.]+", name) for name in ids)


def test_reproduce_writes_data_and_one_self_contained_report(tmp_path):
    assert main(["reproduce", "notes-table-9.5", "CF-Figure-1", "--out", str(tmp_path)]) == 0
    table = pd.read_csv(tmp_path / "notes-table-9.5.csv")
    assert table.ours[9] == pytest.approx(-0.001807, abs=1e-6)
    printed = table.dropna(subset="published")
    assert list(printed.ours - printed.published) == pytest.approx(list(printed.difference))
    assert list(printed.matches) == ["yes"] * 55
    scores = pd.read_csv(tmp_path / "scorecard.csv")
    assert list(scores.verdict) == ["the paper errs", "qualitative"]
    assert list(scores.matched) == [55, 0]
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "multiplier out of" in report
    assert set(re.findall(r'(?:src|href)="(data:|#|[^"]*)', report)) == {"data:", "#"}


def test_an_unknown_exhibit_or_an_unwritable_folder_is_one_line(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["reproduce", "judd-tabel-1"]) == 2
    assert main(["reproduce", "cf-table-2", "--out", str(tmp_path / "file" / "below")]) == 1
    unknown, unwritable = capsys.readouterr().err.splitlines()
    assert "Did you mean 'judd-table-1'" in unknown
    assert "Cannot write" in unwritable
