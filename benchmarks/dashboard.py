"""The dashboard in real Chromium: latency, the server's CPU, and thirty visitors at once."""

import statistics
from collections.abc import Iterator
from typing import Any

import psutil
from races import Row, duration
from serving import ROOT, browser, cpu_seconds, serving

HEADING = ["Measure", "Result"]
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


def opened(context: Any, address: str) -> Any:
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
    with serving(ROOT / "benchmarks" / "rebuilding_app.py") as (address, server):
        page = context.new_page()
        page.goto(address, timeout=120_000)
        used = []
        for gamma in [0.9, *_gammas(0)]:  # the first move only warms up
            page.locator("input").first.fill(str(gamma))
            page.locator("input").first.press("Enter")
            page.get_by_text(f"Drawn at {gamma:.1f}").wait_for()
            page.wait_for_timeout(600)
            used.append(cpu_seconds(server))
        page.close()
        return (used[-1] - used[0]) / len(_gammas(0))


def measurements() -> Iterator[Row]:
    with browser() as context:
        rebuilding = _rebuilding_cpu(context)
        with serving(ROOT / "app.py") as (address, server):
            page = opened(context, address)
            before = cpu_seconds(server)
            yield ["Slider to repaint, median", duration(_latency(page, _gammas(0)))]
            cpu = (cpu_seconds(server) - before) / len(_gammas(0))
            baseline = f"rebuilding takes {duration(rebuilding)}, {rebuilding / cpu:.1f}×"
            yield ["Server CPU per move, solves included", f"{duration(cpu)}; {baseline}"]
            yield from _crowd(context, address, server, page)


def _crowd(context: Any, address: str, server: psutil.Process, page: Any) -> Iterator[Row]:
    def megabytes() -> float:
        return float(sum(each.memory_info().rss for each in [server, *server.children()])) / 2**20

    def a_class(first_alpha: float) -> list[Any]:
        alphas = (first_alpha + n / 500 for n in range(VISITORS - 1))
        return [opened(context, f"{address}?alpha={alpha:.3f}") for alpha in alphas]

    alone, before = megabytes(), cpu_seconds(server)
    others = a_class(0.25)
    cpu, crowded = (cpu_seconds(server) - before) / len(others), megabytes()
    yield ["Server CPU per new page, solves included", duration(cpu)]
    idle = _latency(page, _gammas(1))
    alphas, gammas = (
        {other.get_by_role("textbox", name=name).input_value() for other in others}
        for name in ("Capital share", "Risk aversion")
    )
    private = len(alphas) == len(others) and gammas == {"1"}
    yield [f"{VISITORS} pages keep their own state", "all" if private else "not all"]
    others[0].goto(address + _LONG_SOLVE)
    others[0].get_by_role("status").wait_for()
    busy = _latency(page, _gammas(2))
    others[0].get_by_role("status").wait_for()  # it is still running
    result = f"{duration(busy)} against {duration(idle)} idle, {busy / idle:.2f}×"
    yield [f"Latency among {VISITORS} pages, one in a long solve", result]
    for other in others:
        other.close()
    page.wait_for_timeout(50_000)  # the server drops a closed page after about half a minute
    result = f"{alone:.0f} MB with one, {crowded:.0f} MB with {VISITORS}"
    yield ["Memory of the server and its workers", f"{result}, {megabytes():.0f} MB after closing"]
    a_class(0.251)
    yield [f"The same with the next {VISITORS}", f"{megabytes():.0f} MB"]
