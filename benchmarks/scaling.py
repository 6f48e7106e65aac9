"""Time and memory at ten times the usual size."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator

from races import Row, duration

import growthlab as gl

HEADING = [
    "Work",
    "Size",
    "Time",
    "Memory",
    "Time at 10×",
    "Memory at 10×",
    "Growth in time",
    "Growth in memory",
]
_CF, _AFR = gl.preset("cf-1"), gl.preset("afr-benchmark")


def _cost(work: Callable[[int], object], size: int) -> tuple[float, float]:
    """The median seconds, and the peak of the memory that the work allocates."""
    work(size)  # so that both sizes are measured with their caches filled
    tracemalloc.start()
    work(size)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    seconds: list[float] = []
    while len(seconds) < 5 and sum(seconds) < 4:
        started = time.perf_counter()
        work(size)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), peak / 2**20


def scaling() -> Iterator[Row]:
    solution, simulated = gl.solve(_AFR), "pea-conventional:degree=2,periods=10000"
    works: dict[str, tuple[int, Callable[[int], object]]] = {
        "`egm`, points": (3000, lambda n: gl.solve(_CF, "egm", points=n)),
        "discrete `vfi`, points": (
            40_000,
            lambda n: gl.solve(_CF, "vfi", interpolation="discrete", points=n),
        ),
        "`policy-iteration`, points": (5000, lambda n: gl.solve(_CF, "policy-iteration", points=n)),
        "`fem-galerkin`, nodes × 31": (71, lambda n: gl.solve(_AFR, "fem-galerkin", points=n)),
        "`pea-conventional`, periods": (
            10_000,
            lambda n: gl.solve(_CF, "pea-conventional", degree=2, periods=n),
        ),
        "`simulate`, periods": (100_000, lambda n: gl.simulate(solution, n)),
        "`den_haan_marcet`, paths": (1000, lambda n: gl.den_haan_marcet(solution, n)),
        "`monte_carlo`, replications": (20, lambda n: gl.monte_carlo(_CF, simulated, n, workers=1)),
    }
    for name, (size, work) in works.items():
        (time_1, memory_1), (time_10, memory_10) = _cost(work, size), _cost(work, 10 * size)
        yield [
            name,
            f"{size:,}",
            *(duration(time_1), f"{memory_1:.1f} MB", duration(time_10), f"{memory_10:.1f} MB"),
            *(f"{time_10 / time_1:.1f}×", f"{memory_10 / memory_1:.1f}×"),
        ]
