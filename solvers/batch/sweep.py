"""Calibrations by methods by seeds, on any executor."""

import itertools
import os
import queue
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from growthlab.solvers.batch.cells import Cell, Row, one_thread, run_cell
from growthlab.solvers.batch.journal import Journal
from growthlab.solvers.batch.workers import LocalPool, interrupts_held
from growthlab.solvers.diagnostics.compare import SCORES
from growthlab.solvers.diagnostics.equations.scores import SCORES as FILE_SCORES
from growthlab.solvers.diagnostics.moments import MORE_STATISTICS, STATISTICS
from growthlab.solvers.errors import InputError, SolveError, whole_number
from growthlab.solvers.files.named_models import model_named
from growthlab.solvers.methods.choice import MethodChoice, Spelling
from growthlab.solvers.methods.solve import check_model
from growthlab.solvers.models.equations.model import EquationModel
from growthlab.solvers.models.growth.presets import PRESETS
from growthlab.solvers.models.protocol import Model
from growthlab.solvers.progress import checkpoint as pulse

if TYPE_CHECKING:
    import pandas as pd

MAX_CELLS = 200_000
MAX_WORKERS = 512
_IN_FLIGHT = 1024
_LOST = "The scheduler was lost, or cancelled the work,"
Progress = Callable[[int, int], None]
Named = Model | EquationModel | str
Models = Named | Iterable[Named] | Mapping[str, Named]


class Inline(Executor):
    """Marks work that is to run in the calling thread, where it can be watched and cancelled."""


class ExecutorLostError(SolveError):
    """`rows` holds the cells that had finished, and a failure for each of the others."""

    def __init__(self, message: str, rows: Sequence[Row] = ()) -> None:
        super().__init__(message)
        self.rows = rows


def sweep(
    models: Models,
    methods: Iterable[Spelling] = ("reference",),
    seeds: Iterable[int] = (0,),
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Solve every model by every method with every seed: a row each, with scores and moments.

    Parameters
    ----------
    models
        Models, or the names of presets, examples or model files; or a mapping from labels to them.
    methods
        As in `compare`.
    seeds
        For the methods that draw random numbers. The others are solved once, and repeated.
    executor, workers
        Any `concurrent.futures` executor, or else this many local processes: by default one per
        core. Apart from `seconds`, the results do not depend on either.
    checkpoint
        A file that keeps finished cells. Run the same sweep again to resume it.
    progress
        Called with the number of cells done and the total.

    A cell that fails has the `status` "failed" or "does not apply", and its reason in `notes`.
    If a cluster's scheduler is lost, there is a warning, and the unfinished cells have failed.
    """
    import pandas as pd

    labelled = _labelled(models)
    choices = [
        MethodChoice.of(item) for item in ([methods] if isinstance(methods, str) else methods)
    ]
    if not isinstance(seeds, Iterable):
        raise InputError(f"seeds must be a list or range of whole numbers, not {seeds!r}.")
    seeds = list(itertools.islice(seeds, MAX_CELLS + 1))
    if len(labelled) * len(choices) * len(seeds) > MAX_CELLS:
        raise InputError(f"A sweep is limited to {MAX_CELLS:,} cells. Split it.")
    seeds = [whole_number("seed", seed, 0, 2**32 - 1) for seed in seeds]
    places = list(itertools.product(labelled, choices, seeds))
    cells = [Cell(model, choice).seeded(seed) for (_, model), choice, seed in places]
    journal = Journal(checkpoint)
    with executor_for(executor, workers, len(cells)) as chosen:
        try:
            rows: Sequence[Row] = run_cells(cells, chosen, journal, progress)
        except ExecutorLostError as error:
            advice = " Run the same sweep again to finish the rest." if checkpoint else ""
            warnings.warn(f"{error}{advice}", stacklevel=2)
            rows = error.rows
    records = [
        {"model": label, "method": str(choice), "seed": seed} | row
        for ((label, _), choice, seed), row in zip(places, rows, strict=True)
    ]
    leading = ["model", "method", "seed", "status", "seconds", "iterations"]
    files = [model for _, model in labelled if isinstance(model, EquationModel)]
    moments = [
        f"{kind}_{x}" for model in files for kind in ("mean", "std") for x in model.variables
    ]
    family = [*SCORES, *STATISTICS, *MORE_STATISTICS, "explosive_paths"]
    scores = [
        *(family if len(files) < max(len(labelled), 1) else []),
        *(FILE_SCORES if files else []),
        *moments,
    ]
    return pd.DataFrame(records, columns=[*leading, *dict.fromkeys(scores), "notes"])


@contextmanager
def executor_for(executor: Executor | None, workers: int | None, cells: int) -> Iterator[Executor]:
    """The caller's executor, or local processes that last as long as the block."""
    if executor is not None:
        if workers is not None or not hasattr(executor, "submit"):
            raise InputError("Give either a concurrent.futures executor or a number of workers.")
        yield executor
        return
    import loky

    count = (
        loky.cpu_count() if workers is None else whole_number("workers", workers, 1, MAX_WORKERS)
    )
    if min(count, cells) <= 1:
        yield Inline()
        return
    with LocalPool(min(count, cells)) as pool:
        yield pool


def run_cells(
    cells: Sequence[Cell],
    executor: Executor,
    journal: Journal | None = None,
    progress: Progress | None = None,
) -> list[Row]:
    """A row per cell, in order. Equal cells are computed once."""
    journal, keys = journal or Journal(None), [cell.key for cell in cells]
    distinct = dict(zip(keys, cells, strict=True))
    waiting = {key: cell for key, cell in distinct.items() if key not in journal.rows}
    lost: dict[str, Row] = {}
    with one_thread():
        for left, (key, outcome) in enumerate(_finishing(waiting, executor), 1 - len(waiting)):
            if isinstance(outcome, BaseException):  # not the cell's doing, so a rerun tries again
                reason = str(outcome).splitlines()[:1] or [type(outcome).__name__]
                lost[key] = {"status": "failed", "notes": f"Its worker failed: {reason[0]}"}
            else:
                journal.record(key, outcome)
            if progress is not None:
                progress(len(distinct) + left, len(distinct))
    unfinished = {"status": "failed", "notes": f"{_LOST} before this cell finished."}
    rows = [lost.get(key) or journal.rows.get(key, unfinished) for key in keys]
    if (done := sum(row is not unfinished for row in rows)) < len(rows):
        raise ExecutorLostError(f"{_LOST} after {done:,} of {len(rows):,} cells.", rows)
    return rows


def _finishing(
    cells: dict[str, Cell], executor: Executor
) -> Iterator[tuple[str, Row | BaseException]]:
    """Outcomes as they arrive. It ends early, with all that did arrive, if the executor is lost."""
    if isinstance(executor, Inline):
        yield from ((key, run_cell(cell)) for key, cell in cells.items())
        return
    unsent, running = iter(cells.items()), dict[Future[Row], str]()
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    lost = False
    try:
        while True:
            for key, cell in itertools.islice(unsent, 0 if lost else _IN_FLIGHT - len(running)):
                if lost := _disconnected(executor):
                    break
                future = _submitted(executor, cell)
                running[future] = key
                with interrupts_held():
                    future.add_done_callback(finished.put)
            if not running:
                return
            pulse()
            try:
                future = finished.get(timeout=0.2)
            except queue.Empty:
                if lost or _disconnected(executor):  # a result that was on its way never arrives
                    return
                continue
            key = running.pop(future)
            if future.cancelled():
                lost = True
            else:
                yield key, future.exception() or future.result()
    finally:
        if not isinstance(executor, LocalPool):  # whose shutdown trips over a cancelled future
            for future in running:
                future.cancel()


def _disconnected(executor: Executor) -> bool:
    """Whether this is a Dask client's executor, and the client has no scheduler."""
    client = getattr(executor, "_client", None)
    return getattr(client, "status", None) in ("connecting", "closing", "closed")


def _submitted(executor: Executor, cell: Cell) -> Future[Row]:
    try:
        return executor.submit(run_cell, cell)
    except RuntimeError as error:  # the pool has broken
        failed: Future[Row] = Future()
        failed.set_exception(error)
        return failed


def _labelled(models: Any) -> list[tuple[str, Model | EquationModel]]:
    if isinstance(models, str) or not isinstance(models, Iterable):
        models = [models]
    pairs = models.items() if isinstance(models, Mapping) else ((None, item) for item in models)
    names: dict[Any, str] = {known.model: name for name, known in PRESETS.items()}
    labelled = []
    for label, item in pairs:
        model = model_named(item) if isinstance(item, str) else item
        check_model(model)
        labelled.append(
            (
                names.get(model, getattr(model, "label", repr(model))) if label is None else label,
                model,
            )
        )
    return labelled
