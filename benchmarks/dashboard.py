"""The dashboard in real Chromium: latency, the server's CPU, and thirty visitors at once."""

import os
import shutil
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import sync_playwright
from races import Row, duration

HEADING = ["Measure", "Result", "Target", "Met"]
ROOT = Path(__file__).resolve().parent.parent
VISITORS = 30
_LONG_SOLVE = "?preset=afr-extreme&method=vfi:points=20000,interpolation=linear,multigrid=false"
_LINES = """[...Bokeh.index.query(view => view.model.type == "Figure")].map(
  view => [view, view.model.renderers.find(r => r.name == "lines").data_source])"""
_DRAWN = (
    f"() => window.Bokeh?.index && {_LINES}.filter(([v, s]) => s.data.ys.length == 3 && "
    "v.has_finished()).length >= 3"
)
# From the slider's event to the frame after all the plots have painted their new data.
_MOVE = f"""async (slider, value) => {{
  const painted = {_LINES}.map(([view, source]) => new Promise(done => {{
    const before = source.data.ys
    const check = () => source.data.ys !== before && (view.repainted.disconnect(check), done())
    view.repainted.connect(check)
    view.removed.connect(done)  // a flat panel gives way
  }}))
  const started = performance.now()
  slider.value = value
  slider.dispatchEvent(new Event("input"))
  await Promise.all(painted)
  await new Promise(requestAnimationFrame)
  return (performance.now() - started) / 1000
}}"""


@contextmanager
def _server(app: Path) -> Iterator[tuple[str, psutil.Process]]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{probe.getsockname()[1]}"
    flags = [
        "--address",
        "127.0.0.1",
        "--port",
        host.split(":")[1],
        "--allow-websocket-origin",
        host,
    ]
    with tempfile.NamedTemporaryFile("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "panel", "serve", app, *flags], stdout=log, stderr=log
        )
        try:
            while "with process id" not in (text := Path(log.name).read_text()):
                if process.poll() is not None:
                    raise RuntimeError(text)
                time.sleep(0.1)
            yield f"http://{host}/{app.stem}", psutil.Process(process.pid)
        finally:
            process.terminate()
            process.wait()


def _cpu(server: psutil.Process) -> float:
    """With its workers, living and ended."""
    return float(sum(sum(each.cpu_times()[:4]) for each in [server, *server.children()]))


def _open(context: Any, address: str) -> Any:
    page = context.new_page()
    page.goto(address, timeout=120_000)
    page.wait_for_function(_DRAWN, timeout=120_000)
    return page


def _latency(page: Any, gammas: list[float]) -> float:
    """Every value is new, so nothing comes from a cache."""
    slider, seconds = page.get_by_role("slider", name="Risk aversion"), []
    page.bring_to_front()
    for gamma in gammas:
        seconds.append(slider.evaluate(_MOVE, gamma))
        page.wait_for_timeout(600)
    return float(statistics.median(seconds))


def _gammas(series: int) -> list[float]:
    """Three interleaved series between 1.1 and 5.5."""
    return [round(1.1 + 0.1 * series + 0.3 * step, 1) for step in range(15)]


def _rebuilding_cpu(context: Any) -> float:
    with _server(ROOT / "benchmarks" / "rebuilding_app.py") as (address, server):
        page = context.new_page()
        page.goto(address, timeout=120_000)
        used = []
        for gamma in [0.9, *_gammas(0)]:  # the first move only warms up
            page.locator("input").first.fill(str(gamma))
            page.locator("input").first.press("Enter")
            page.get_by_text(f"Drawn at {gamma:.1f}").wait_for()
            page.wait_for_timeout(600)
            used.append(_cpu(server))
        page.close()
        return (used[-1] - used[0]) / len(_gammas(0))


def _row(measure: str, result: str, target: str = "", met: bool | None = None) -> Row:
    return [measure, result, target, "" if met is None else "yes" if met else "**no**"]


def measurements() -> Iterator[Row]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("GROWTHLAB_BROWSER") or shutil.which("chromium")
        )
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        rebuilding = _rebuilding_cpu(context)
        with _server(ROOT / "app.py") as (address, server):
            started = time.perf_counter()
            page = _open(context, address)
            yield _row(
                "First page after the server starts, until drawn",
                duration(time.perf_counter() - started),
            )
            before = _cpu(server)
            latency = _latency(page, _gammas(0))
            cpu = (_cpu(server) - before) / len(_gammas(0))
            yield _row("Slider to repaint, median", duration(latency), "300 ms", latency < 0.3)
            result = (
                f"{duration(cpu)}; rebuilding takes {duration(rebuilding)}, {rebuilding / cpu:.1f}×"
            )
            yield _row("Server CPU per move, solves included", result, "8×", rebuilding >= 8 * cpu)
            yield from _crowd(context, address, server, page)


def _crowd(context: Any, address: str, server: psutil.Process, page: Any) -> Iterator[Row]:
    def megabytes() -> float:
        return float(sum(each.memory_info().rss for each in [server, *server.children()])) / 2**20

    def a_class(first_alpha: float) -> list[Any]:
        alphas = (first_alpha + n / 500 for n in range(VISITORS - 1))
        return [_open(context, f"{address}?alpha={alpha:.3f}") for alpha in alphas]

    alone, before = megabytes(), _cpu(server)
    others = a_class(0.25)
    cpu, crowded = (_cpu(server) - before) / len(others), megabytes()
    yield _row("Server CPU per new page, solves included", duration(cpu), "1 s", cpu < 1)
    idle = _latency(page, _gammas(1))
    values = [
        [p.get_by_role("textbox", name=n).input_value() for n in ("Capital share", "Risk aversion")]
        for p in others
    ]
    private = len({alpha for alpha, _ in values}) == len(others) and {
        gamma for _, gamma in values
    } == {"1"}
    yield _row(
        f"{VISITORS} pages keep their own state", "all" if private else "not all", "all", private
    )
    others[0].goto(address + _LONG_SOLVE)
    others[0].get_by_role("status").wait_for()
    busy = _latency(page, _gammas(2))
    others[0].get_by_role("status").wait_for()  # it is still running
    result = f"{duration(busy)} against {duration(idle)} idle, {busy / idle:.2f}×"
    yield _row(
        f"Latency among {VISITORS} pages, one in a long solve", result, "2×", busy < 2 * idle
    )
    for other in others:
        other.close()
    page.wait_for_timeout(50_000)  # the server drops a closed page after about half a minute
    after = megabytes()
    result = (
        f"{alone:.0f} MB with one, {crowded:.0f} MB with {VISITORS}, {after:.0f} MB after closing"
    )
    yield _row(
        "Memory of the server and its workers",
        result,
        "most returns",
        after - alone < (crowded - alone) / 2,
    )
    a_class(0.251)
    second = megabytes()
    reused = second - crowded < (crowded - alone) / 2
    yield _row(f"The same with the next {VISITORS}", f"{second:.0f} MB", "most is reused", reused)
