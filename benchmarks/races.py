"""GrowthLab against each peer, and alone on large problems."""

import dataclasses
import statistics
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import language_race
from contestants import MissingPeerError, Timing, run

import growthlab as gl

Row = list[str]
Attempt = Callable[[], Timing]
HEADING = ["Work", "GrowthLab", "Error", "Peer", "Its time", "Its error", "Ratio"]
_TURNS = 5
_DISCRETE: dict[str, Any] = {"interpolation": "discrete", "points": 5142, "k_min": 20, "k_max": 42}


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def _ours(
    preset: str, name: str, repeats: int = 101, scored: bool = True, **options: Any
) -> Timing:
    return run("growthlab", preset, repeats, scored, method=[name, options])


def _row(work: str, mine: Attempt, peer: str, theirs: Attempt) -> Row:
    """The two take turns, so that a drift in the machine's speed favours neither."""
    own_turns, other = [mine()], None
    try:
        peer_turns = []
        for _ in range(_TURNS):
            peer_turns.append(theirs())
            own_turns.append(mine())
        other = _median(peer_turns)
    except MissingPeerError as missing:
        skipped = f"skipped: {missing}"
    ours = _median(own_turns)
    start = [work, duration(ours.seconds), f"{ours.error:.1e}".replace("nan", ""), peer]
    if other is None:
        return [*start, skipped, "", ""]
    gain = other.seconds / ours.seconds
    theirs_too = [duration(other.seconds), f"{other.error:.1e}".replace("nan", "")]
    return [*start, *theirs_too, f"{gain:,.{0 if gain > 20 else 1}f}×"]


def _median(turns: list[Timing]) -> Timing:
    return dataclasses.replace(turns[0], seconds=statistics.median(t.seconds for t in turns))


def _alone(work: str, measured: str, error: float | None = None) -> Row:
    return [work, measured, "" if error is None else f"{error:.1e}", *[""] * 4]


def smooth() -> Iterator[Row]:
    ours = partial(_ours, "afr-benchmark", "chebyshev", degree=5, shock_degree=4, quadrature=5)
    dolo = partial(run, "dolo", "afr-benchmark", 5, nodes=50)
    yield _row("`afr-benchmark` to 1e-8, `chebyshev`", ours, "dolo, improved time iteration", dolo)
    for order in (1, 2, 5):
        ours = partial(_ours, "afr-benchmark", "perturbation", order=order)
        dynare = partial(run, "dynare", "afr-benchmark", 7 if order == 5 else 31, order=order)
        yield _row(f"`afr-benchmark`, `perturbation` of order {order}", ours, "Dynare", dynare)


def constrained() -> Iterator[Row]:
    ours = partial(_ours, "cf-1", "egm", points=320, tolerance=1e-8)
    dolo = partial(run, "dolo", "cf-1", 1, nodes=1000)
    yield _row("`cf-1` to 1e-5, `egm`", ours, "dolo, time iteration, 1,000 nodes", dolo)
    ours = partial(_ours, "cf-1", "pea-collocation", degree=16)
    compecon = partial(run, "compecon", "cf-1", 5, nodes=50)
    yield _row("`cf-1` to 2.5e-4, `pea-collocation`", ours, "CompEcon, 50 nodes", compecon)


def discrete() -> Iterator[Row]:
    grid = gl.solve(gl.preset("cf-1"), "policy-iteration", **_DISCRETE).details["capital_nodes"]
    ours, theirs = partial(_ours, "cf-1", "policy-iteration", 11, **_DISCRETE), []

    def quantecon() -> Timing:
        theirs.append(run("quantecon", "cf-1", 1, grid=grid.tolist()))
        return theirs[-1]

    yield _row("`cf-1`, discrete `policy-iteration`, 5,142 × 2", ours, "QuantEcon", quantecon)
    for other in theirs[:1]:
        own, its = ours().megabytes, other.megabytes
        sizes = [f"{own:.0f} MB", "", "QuantEcon", f"{its:.0f} MB", "", f"{its / own:.1f}×"]
        yield ["the same, peak memory", *sizes]


def language() -> Iterator[Row]:
    work, peer = "language benchmark, discrete `vfi`, 17,820 × 5", "a C loop, -O3"
    if (found := language_race.race()) is None:
        yield [work, "", "", peer, "skipped: there is no C compiler", "", ""]
        return
    own, its, unlike = found
    agreement = f"{unlike} choices differ" if unlike else "same policy"
    yield [work, duration(own), agreement, peer, duration(its), "", f"{its / own:.1f}×"]


def alone() -> Iterator[Row]:
    ours = _ours("cf-1", "vfi", 3, interpolation="discrete", points=40_000)
    yield _alone("`cf-1`, discrete `vfi`, 40,000 × 2", duration(ours.seconds), ours.error)
    grid: dict[str, Any] = {"points": 25_000, "shock_points": 40, "discretization": "tauchen"}
    ours = _ours("afr-benchmark", "vfi", 0, False, interpolation="linear", **grid)
    measured = f"{duration(ours.seconds)}, {ours.megabytes:.0f} MB"
    yield _alone("`afr-benchmark`, linear `vfi`, 25,000 × 40", measured)
    ours = _ours("afr-benchmark", "fem-galerkin", 5)
    yield _alone("`afr-benchmark`, `fem-galerkin`, 71 × 31", duration(ours.seconds), ours.error)
    seconds = statistics.median(
        _ours("cf-1", "pea-conventional", 9, False, degree=2, periods=10_000, seed=seed).seconds
        for seed in range(5)
    )
    yield _alone("`cf-1`, `pea-conventional`, N = 3, M = 10,000", duration(seconds))


def cold() -> Iterator[Row]:
    def started(attempt: Callable[[], Timing]) -> Timing:
        attempt()  # fills the caches
        seconds = attempt().process
        return Timing(seconds, seconds, 0, float("nan"))

    ours = partial(started, partial(_ours, "afr-benchmark", "reference", 0, False))
    dolo = partial(started, partial(run, "dolo", "afr-benchmark", 0, False, nodes=50))
    yield _row("new process to first solution", ours, "dolo", dolo)


RACES = {race.__name__: race for race in (smooth, constrained, discrete, language, alone, cold)}
