"""How long each view takes to follow a slider in Chromium, here and in the first release."""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from dashboard import opened
from races import Row, duration
from serving import ROOT, browser, cpu_seconds, serving

import growthlab as gl

RELEASE = "e52fcee"
PRESETS = ("cf-1", "cf-7", "afr-benchmark", "afr-extreme", "cf-normal-persistent")
VIEWS = ("policy", "distribution", "tests", "compare", "sweep")
FILE_VIEWS = ("policy", "distribution", "simulation", "compare", "sweep")
GALLERY = ("hansen", "jermann", "irreversible")
HEADING = ["Preset", *map(str.title, VIEWS)]
FILE_HEADING = ["Gallery model", *map(str.title, FILE_VIEWS)]
_MOVES, _STARTS = 3, 5
_LOOKING = 3.0  # seconds from the server's start to the visit, in which the browser starts too
_QUIET, _IDLE_CPU = 0.5, 0.05  # seconds in which a finished server uses no more CPU than this
# Notes when a plot has painted new curves or points.
_WATCH = """() => {
  const watched = new WeakSet(), drawn = new WeakMap()
  window.painted = []
  const watch = () => {
    for (const view of Bokeh.index.query(view => view.model.type == "Figure")) {
      if (watched.has(view)) continue
      watched.add(view)
      const data = () => view.model.renderers.find(r => r.name == "lines")?.data_source.data
      drawn.set(view, data())
      view.repainted.connect(() => {
        if (drawn.get(view) !== data()) painted.push(performance.now())
        drawn.set(view, data())
      })
    }
  }
  watch()
  setInterval(watch, 200)
}"""
_MOVE = """(slider, steps) => {
  painted.length = 0
  window.moved = performance.now()
  slider.stepUp(steps)
  slider.dispatchEvent(new Event("input"))
  slider.dispatchEvent(new Event("change"))
}"""


class Wait(NamedTuple):
    first: float
    finished: float


@contextmanager
def _release() -> Iterator[tuple[Path, dict[str, str]]]:
    """Its app, and the environment in which that finds its own code."""
    with tempfile.TemporaryDirectory() as folder:
        source, installed = Path(folder) / "source", Path(folder) / "installed"
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(source, filter="data")
        pip = [sys.executable, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
        subprocess.run([*pip, "--no-deps", "--target", installed, source], check=True)
        yield source / "app.py", {"PYTHONPATH": str(installed)}


def _settle(page: Any, server: psutil.Process) -> None:
    while True:
        before = cpu_seconds(server)
        page.wait_for_timeout(1000 * _QUIET)
        if cpu_seconds(server) - before <= _IDLE_CPU:
            return


def _wait(context: Any, site: tuple[str, psutil.Process], query: str, slider: str) -> Wait:
    """Medians over moves of one step each."""
    (address, server), page, waits = site, context.new_page(), []
    page.goto(f"{address}?{query}", timeout=120_000)
    page.wait_for_function(
        "() => window.Bokeh?.index?.query_one(v => v.model.type == 'Figure')", timeout=120_000
    )
    _settle(page, server)
    page.evaluate(_WATCH)
    for _ in range(_MOVES):
        page.get_by_role("slider", name=slider).first.evaluate(_MOVE, -1)
        page.wait_for_function("() => painted.length", polling=500, timeout=120_000)
        _settle(page, server)
        waits.append(page.evaluate("() => [painted[0] - moved, painted.at(-1) - moved]"))
    page.close()
    return Wait(*(statistics.median(each) / 1000 for each in zip(*waits, strict=True)))


def presets() -> Iterator[Row]:
    """The two servers take turns cell by cell. Each view has values of its own, so that no move
    finds its solutions in a cache."""
    gains, firsts = [], []
    with ExitStack() as stack:
        context, (app, env) = stack.enter_context(browser()), stack.enter_context(_release())
        sites = [stack.enter_context(x) for x in (serving(ROOT / "app.py"), serving(app, env))]
        for name in PRESETS:
            row = [f"`{name}`"]
            for place, view in enumerate(VIEWS):
                model = gl.preset(name)
                assert isinstance(model, gl.GrowthModel)
                gamma, beta = max(model.gamma, 1.2), model.beta - 1e-5 * (place + 1)
                query = f"preset={name}&view={view}&gamma={gamma:g}&beta={beta:.7f}"
                now, then = (_wait(context, site, query, "Risk aversion") for site in sites)
                gains.append(then.finished / now.finished)
                firsts.append(now.first)
                row.append(f"{now.first:.2f}, {now.finished:.2f} ({gains[-1]:.1f}×)")
            yield row
    print(
        f"\nFinished: {statistics.geometric_mean(gains):.2f} times as fast as {RELEASE} in the "
        f"geometric mean, and {min(gains):.2f} at the least. First picture: "
        f"{duration(statistics.median(firsts))} in the median, {duration(max(firsts))} at most."
    )


def gallery() -> Iterator[Row]:
    with browser() as context, serving(ROOT / "app.py") as site:
        for name in GALLERY:
            beta, row = gl.example(name).parameters["beta"], [f"`{name}`"]
            for place, view in enumerate(FILE_VIEWS):
                query = f"example={name}&view={view}&set=beta={beta - 1e-5 * (place + 1):.7f}"
                row.append("{:.2f}, {:.2f}".format(*_wait(context, site, query, "alpha")))
            yield row


def cold_start() -> Iterator[Row]:
    """From the first request to a new server until the plots are drawn, in a new browser."""
    with _release() as release, tempfile.TemporaryDirectory() as cache:
        own = {"GROWTHLAB_CACHE": cache}
        apps = {
            f"`panel serve app.py`, release {RELEASE}": release,
            "`panel serve app.py`": (ROOT / "app.py", own),
            "`growthlab serve`": (None, own),
        }
        seconds: dict[str, list[float]] = {name: [] for name in apps}
        for _ in range(_STARTS + 1):
            for name, (app, env) in apps.items():
                with browser() as context, serving(app, env) as (address, _):
                    time.sleep(_LOOKING)
                    started = time.perf_counter()
                    opened(context, address)
                    seconds[name].append(time.perf_counter() - started)
    for name, (_, *later) in seconds.items():  # the first start fills the caches on disk
        yield [name, duration(statistics.median(later))]
