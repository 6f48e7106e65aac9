"""Scenario files, chains and values as people save and type them."""

import pytest
from support import ROOT

import growthlab as gl
from growthlab.solvers.files.storage import write_atomically
from growthlab.solvers.text import parse_value

FIRST_FORMAT = ROOT / "tests" / "data" / "scenario-format-1.toml"
CHAIN = gl.MarkovChain([-0.2, 0, 0.2], [[0.5, 0.5, 0], [0.25, 0.5, 0.25], [0, 0.5, 0.5]])
CLEAN = "-0.2,0.5,0.5,0\n0,0.25,0.5,0.25\n0.2,0,0.5,0.5\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]


@pytest.fixture
def file(tmp_path):
    def saved(text, encoding="utf-8"):
        (tmp_path / "input").write_bytes(text.encode(encoding))
        return tmp_path / "input"

    return saved


def test_the_first_format_opens_whole():
    scenario = gl.load_scenario(FIRST_FORMAT)
    assert scenario.model == gl.preset("cf-1").replace(gamma=2.5, shock=CHAIN)
    assert [str(method) for method in scenario.methods] == [
        "egm:points=80",
        "pea-collocation:degree=4,expectation=wright-williams",
    ]
    assert (scenario.label, scenario.pinned) == ("Week 3: γ = 2.5", gl.preset("afr-benchmark"))
    assert scenario.display == {"view": "prices", "difference": True, "shock_level": 0.5}


@pytest.mark.parametrize("preset", gl.presets())
def test_every_preset_survives_saving(preset, tmp_path):
    gl.Scenario(gl.preset(preset), label='"quoted" \\ [x]').save(tmp_path / "saved.toml")
    loaded = gl.load_scenario(tmp_path / "saved.toml")
    assert (loaded.model, loaded.label) == (gl.preset(preset), '"quoted" \\ [x]')


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline, file):
    text = FIRST_FORMAT.read_text(encoding="utf-8").replace("\n", newline)
    assert gl.load_scenario(file(text, encoding)) == gl.load_scenario(FIRST_FORMAT)
    assert gl.load_chain(file(CLEAN.replace("\n", newline), encoding)) == CHAIN


@pytest.mark.parametrize(
    "text",
    [
        '[model]\n"γ" = 2.5\nirreversible = false',
        "[Model]\nγ = 2,5\nIrreversible = FALSE",
        "Preset = CF-1\n\nGAMMA = '2.5'  # risk\nirreversible = no",
    ],
)
def test_scenarios_typed_by_hand(text, file):
    expected = gl.preset("cf-1").replace(gamma=2.5, irreversible=False)
    assert gl.load_scenario(file(text)).model == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[model]\ngama = 2", "Did you mean 'gamma'"),
        ("methods = ['egn']", "Did you mean 'egm'"),
        ("preset = 'afr-extrem'", "Did you mean 'afr-extreme'"),
        ("format = 3", "Upgrade GrowthLab"),
        ("[model]\ngamma = 2\nγ = 3", "gamma twice"),
        ("gamma = '2 ** 3'", "must be a number"),
        ("[model", "not valid TOML"),
        ("", "empty"),
        ("#" * 2_000_001, "larger than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_scenarios_name_their_cause(text, cause, file):
    with pytest.raises(gl.InputError, match=cause):
        gl.load_scenario(file(text))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace("-", "−"),
        "My chain\n\nz,Low,Mid,High\n" + CLEAN + ",,,\n\n",
        ",-0.2,0,0.2\n" + CLEAN,
        '"-0,2","0,5","0,5",0\n0,"0,25","0,5","0,25"\n"0,2",0,"0,5","0,5"',
        "-0.2 50% 50% 0%\n0 1/4 1/2 1/4\n0.2 0 .5 .5",
    ],
)
def test_chains_from_spreadsheets(text, file):
    assert gl.load_chain(file(text)) == CHAIN


def test_rounded_rows_are_rescaled(file):
    chain = gl.load_chain(file("\n".join(f"{z},0.333,0.333,0.333" for z in (-0.1, 0, 0.1))))
    assert chain.matrix == pytest.approx(1 / 3, abs=1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-0.1,0.5,0.4\n0.1,0.5,0.5", "sums to 0.9"),
        ("-0.1,0.9,0.3\n0.1,0.1,0.7", "Transpose"),
        ("-0.1,90,10\n0.1,10,90", "sum to 100"),
        ("0.9,0.1\n0.1,0.9", "its z, then"),
        ("-0.1,0.5,0.5\n0.1,half,0.5", "Line 2"),
        ("z,a,b\n-0.1,0.5,0.5\n#REF!,0.5,0.5", "Line 3 .* '#REF!' in column 1"),
    ],
)
def test_bad_chains_name_their_cause(text, cause, file):
    with pytest.raises(gl.InputError, match=cause):
        gl.load_chain(file(text))


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        (" 0,95 ", float, 0.95),
        ("−1E-2", float, -0.01),
        ("2.5%", float, 0.025),
        ("10,000", int, 10_000),
    ],
)
def test_typed_values(text, kind, value):
    assert parse_value("x", text, kind) == value


@pytest.mark.parametrize(("text", "cause"), [("1,500", "ambiguous"), ("nan", "must be a number")])
def test_values_that_cannot_be_read(text, cause):
    with pytest.raises(gl.InputError, match=cause):
        parse_value("x", text, float)


def test_a_failed_write_leaves_the_old_file(file, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = file("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        write_atomically(path, "new")
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
