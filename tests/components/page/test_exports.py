import ast
import csv
import dataclasses
import io
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
from showing import shown

import growthlab as gl
from growthlab.components.page.downloads import offers
from growthlab.components.state.lab import Lab
from growthlab.components.state.link import load_query, query_of
from growthlab.figures.export.numbers import plot_rows
from growthlab.figures.export.script import python_script
from growthlab.figures.export.stamp import Stamp
from growthlab.figures.sheets import Table

LABEL = '=A1 <b>R&D</b> 50% $x_1$ \\emph{y} """ \''


@pytest.mark.parametrize(
    "query",
    [
        "view=policy&preset=santos-chaotic",
        "view=prices&shock=chain",
        "view=accuracy&preset=afr-benchmark",
        "view=distribution&preset=judd-deterministic",
        "view=simulation",
        "view=simulation&series=densities&paths=5",
        "view=simulation&series=impulse",
        "view=simulation&series=cycle",
        "picture=levels",
        "picture=dynamics&k0=25",
        "picture=value",
        "view=tests&paths=5&preset=notes-markov",
        "view=tests&test=repeated&replications=2",
        "view=tests&test=cheapest",
        "view=compare",
        "view=sweep&parameter=sigma&values=2&shock=discretized&sigma=0.02",
        "view=iterations",
        "view=model",
        "view=interpolation&function=sqrt",
    ],
)
def test_the_script_of_every_view_runs(query, capsys):
    lab, result = shown(f"{query}&method=pea-collocation:degree=6")
    exec(python_script(lab.scenario(), result.script), names := {})
    printed = capsys.readouterr().out
    assert names["model"] == lab.calibration.model()
    assert any(character.isdigit() for character in printed)
    assert "no result" not in printed


def test_a_label_stays_text_in_every_export():
    lab, result = shown(urlencode({"view": "distribution", "method": "egm", "label": LABEL}))
    files = {
        key: make()
        for key, (_, make) in offers(result.sheet, "view", lab.label, Stamp(lab.model()))[1].items()
    }
    assert LABEL in ElementTree.fromstring(files["0.svg"]).itertext()
    assert list(csv.reader(io.StringIO(files["1.csv"])))[1][0] == f"'{LABEL}"
    assert r"R\&D$<$/b$>$ 50\% \$x\_1\$ \textbackslash{}emph\{y\}" in files["1.tex"]
    assert "&lt;b&gt;R&amp;D" in files["2.html"]
    assert "<b>R" not in files["2.html"]
    script = ast.parse(python_script(lab.scenario(), result.script))
    assert LABEL in [node.value for node in ast.walk(script) if isinstance(node, ast.Constant)]


@pytest.mark.parametrize(
    "query",
    [
        "Preset=AFR-Extreme&γ=2,5&method=VFI:Points=50&method=vfi&view=Sweep&projector=yes",
        "chain=-0.1+0.9+0.1%0A0.1+0.2+0.8&pinned=preset%3Dcf-2%26rho%3D0.5&label=a%26b",
        "preset=santos-chaotic&method=",
    ],
)
def test_a_link_holds_the_whole_state(query):
    first, second = Lab(), Lab()
    assert load_query(first, query) == load_query(second, query_of(first)) == []
    assert first.scenario() == second.scenario() != Lab().scenario()


def test_each_bad_link_value_is_named_and_the_rest_load():
    lab = Lab()
    query = "beta=1%2B1&gamma=4&method=egm:points=-1,tolerance=1e-5&method=nope&paths=1e9&seed=3"
    assert len(load_query(lab, query)) == 4
    assert lab.calibration.model() == gl.preset("cf-1").replace(gamma=4)
    assert [str(slot.typed) for slot in lab.slots] == ["egm:tolerance=1e-05"]
    assert lab.display.changed == {"seed": 3}


def test_every_export_carries_its_calibration_its_warnings_and_its_link():
    lab, result = shown("view=accuracy&gamma=2.5&method=perturbation&method=egm")
    link, table = "http://localhost:5006/app?gamma=2.5", Table("T", ["a"], [[1.0]])
    sheet = dataclasses.replace(result.sheet, tables=[table], held="z = −0.23")
    files = offers(sheet, "view", "", Stamp(lab.model(), link))[1]
    for key in ("0.svg", "1.csv", "3.csv", "4.csv", "4.tex", "5.html"):
        text = files[key][1]()
        text = text if isinstance(text, str) else text.decode()
        assert [part in text for part in (link, "= 2.5", "ignores the")] == [True] * 3, key
        assert ("z = −0.23" in text) == (key[0] != "4")
    assert link.encode() in files["0.png"][1]()


def test_compares_csv_has_seconds_and_names_each_point():
    _, result = shown("view=compare&method=perturbation")
    heading, *rows = plot_rows(result.sheet.plots[0])
    assert heading[1] == "Seconds to solve"
    assert [row[3].strip() for row in rows][:2] == ["order 1", "order 2"]
    assert all(0 < row[1] < 60 for row in rows)


def test_a_solution_reads_and_plots_in_a_notebook():
    solution = gl.solve(gl.preset("cf-1"), "egm")
    figure = solution.plot()
    assert repr(solution).startswith("<Solution by egm: converged")
    k, c = figure.axes[0].lines[0].get_data()
    assert c == pytest.approx(solution.policy(k, -0.23).c)
    assert figure._repr_png_().startswith(b"\x89PNG")
