import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml
from serving import fetch, served
from support import ROOT

SOURCES = (
    "api",
    "assets",
    "components",
    "figures",
    "papers",
    "solvers",
    "pyproject.toml",
    "README.md",
    "LICENSE",
)
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


def test_environment_file_agrees_with_pyproject():
    *listed, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    project = PROJECT["project"]
    assert listed == ["python" + project["requires-python"], *project["dependencies"]]
    assert (pip, through_pip) == ("pip", {"pip": ["-e ."]})


def test_importing_the_library_loads_no_user_interface():
    check = "import sys, growthlab; print({'panel', 'bokeh', 'holoviews'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "--quiet", *map(str, arguments)], check=True)


def copied_sources(folder):
    folder.mkdir()
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(
                ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__")
            )
        elif (ROOT / name).exists():
            shutil.copy(ROOT / name, folder)
    return folder


def from_wheel(source):
    pip("wheel", "--no-deps", "--wheel-dir", source / "dist", source)
    (wheel,) = (source / "dist").iterdir()
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0].split("-")[0] for name in names} == {"growthlab"}
    modules = [
        path for path in source.rglob("*.py") if "build" not in path.relative_to(source).parts
    ]
    assert sum(name.endswith(".py") for name in names) == len(modules)
    return wheel


def from_git(source):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    author = ["-c", "user.name=GrowthLab tests", "-c", "user.email=tests@example.invalid"]
    for step in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Copy the sources"]):
        subprocess.run(["git", *step], cwd=source, check=True)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("route", [from_wheel, from_git])
def test_an_install_runs_outside_the_checkout(route, tmp_path):
    site = tmp_path / "site"
    pip("install", "--no-deps", "--target", site, route(copied_sources(tmp_path / "source")))
    env = os.environ | {"PYTHONPATH": str(site)}

    def output(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=env, text=True)

    where = "import growthlab.figures.markup as m; print(m.__file__)"
    assert output(sys.executable, "-c", where).startswith(str(site))
    command = shutil.which("growthlab", path=site / "bin")
    assert "k = 30.5091" in output(command, "solve", "cf-1")
    log = tmp_path / "server.log"
    with served([command, "serve"], tmp_path, log, env) as (address, _):
        assert "<title>GrowthLab</title>" in fetch(address)
    assert "Traceback" not in log.read_text()
