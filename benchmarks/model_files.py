"""Solutions of model files: time, memory and the error on a fresh simulation."""

import statistics
from collections.abc import Iterator
from typing import Any

from contestants import MissingPeerError, result_of, run
from races import Row, duration

import growthlab as gl
from growthlab.solvers.models.equations.gallery import FOLDER

HEADING = ["Model", "Method", "Time", "Memory", "Largest error", "Mean error"]
_SECTORS = """
var c z y;
varexo e;
@#for i in 1:25
var k@{i} y@{i} l@{i} i@{i} r@{i};
@#endfor
var w u;
model;
y = 0
@#for i in 1:25
+ y@{i}/25
@#endfor
;
c = y
@#for i in 1:25
- i@{i}/25
@#endfor
;
@#for i in 1:25
y@{i} = exp(z)*k@{i}(-1)^0.3*l@{i}^0.6;
k@{i} = 0.975*k@{i}(-1) + i@{i};
r@{i} = 0.3*y@{i}/k@{i}(-1);
w = 0.6*y@{i}/l@{i}^(1 + 1/@{i});
u = 0.99*u(+1)*(r@{i}(+1) + 0.975);
@#endfor
w = 2*c;
u = 1/c;
z = 0.95*z(-1) + e;
end;
shocks; var e; stderr 0.01; end;
"""


def _row(name: str, text: str, method: str, repeats: int = 5, **defines: Any) -> Row:
    found = result_of(
        "file", {"text": text, "defines": defines, "method": method, "repeats": repeats}
    )
    time, errors = duration(statistics.median(found["seconds"])), (found["max"], found["mean"])
    return [
        name,
        f"`{method}`",
        time,
        f"{found['megabytes']:.0f} MB",
        *(f"{x:.0e}" for x in errors),
    ]


def _peer(name: str, method: str, repeats: int, **task: Any) -> Row:
    try:
        timing = run(name, "afr-benchmark", repeats, **task)
    except MissingPeerError as missing:
        return ["the same", f"{name}: skipped, {missing}", "", "", "", ""]
    figures = duration(timing.seconds), f"{timing.megabytes:.0f} MB", f"{timing.error:.0e}"
    return ["the same", f"{name}, {method}", *figures, ""]


def measurements() -> Iterator[Row]:
    def example(name: str) -> str:
        return (FOLDER / f"{name}.mod").read_text(encoding="utf-8")

    afr = gl.preset("afr-benchmark").to_mod()
    yield _row("`afr-benchmark` as a file", afr, "chebyshev", 21)
    yield _peer("dolo", "improved time iteration", 5, nodes=50)
    model = gl.parse_model(afr)
    values = {"steady": dict(model.steady_state), "parameters": dict(model.parameters)}
    yield _peer("dsgelab", "degree 4", 0, degree=4, **values)
    yield _row(
        "`countries`, 4 states", example("countries"), "chebyshev:degree=4,quadrature=2", N=2
    )
    for count, repeats in ((2, 5), (5, 5), (10, 3), (20, 0)):
        yield _row(
            f"`countries`, {2 * count} states", example("countries"), "chebyshev", repeats, N=count
        )
    yield _row("`irreversible`", example("irreversible"), "pea-collocation")
    yield _row("`nk-large`, 8 states", example("nk_large"), "pea-collocation", 3)
    yield _row("25 sectors, 130 variables", _SECTORS, "perturbation", 0)
