import os
import subprocess
import sys
import time
from functools import partial

import numpy as np
import psutil
import pytest
import showing
import workloads
from support import ROOT

from growthlab.components.server.jobs import BackgroundJobs
from growthlab.components.server.pool import WAITING, Pool
from growthlab.components.server.tasks import compute_view
from growthlab.components.server.watched_process import OverBudgetError, WorkerError
from growthlab.components.views.base import Request


@pytest.fixture(scope="module")
def pool():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
        yield (shared := Pool(3))
        shared.close()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Page:
    """Stands for a page whose event loop runs only when told to."""

    def __init__(self, pool=None):
        self.queue, self.shown, self.statuses, self.crashes = [], [], [], []
        self.lane = BackgroundJobs(
            self.queue.append, self.statuses.append, self.crashes.append, pool=pool
        )
        self.messages = {}

    def compute(self, task):
        def work(job):
            result = job.compute(task, self.messages.__setitem__)
            job.publish(lambda: self.shown.append(result))

        self.lane.submit(work)

    def start(self, task):
        """The id of the process, once the task is running in it."""
        self.compute(task)
        until(lambda: "pid" in self.messages)
        return self.messages.pop("pid")

    def status(self):
        while self.queue:
            self.queue.pop(0)()
        return (self.statuses or [""])[-1]

    def showing(self, result):
        return lambda job: job.publish(lambda: self.shown.append(result))

    def run(self, order=list):
        assert self.lane.wait(60)
        for callback in order(self.queue):
            callback()


def test_a_stale_result_never_replaces_a_newer_one():
    page = Page()
    for result in ("old", "new"):
        page.lane.submit(page.showing(result))
        assert page.lane.wait(20)
    page.run(order=reversed)
    assert page.shown == ["new"]


def test_a_newer_request_cancels_a_long_solve_and_skips_those_between(pool):
    page = Page(pool)
    pid = page.start(workloads.iterate_for_ever)
    until(lambda: page.status().startswith("Solving: iteration"))
    page.compute(workloads.iterate_for_ever)
    page.lane.submit(page.showing("latest"))
    page.run()
    assert page.shown == ["latest"]
    assert page.statuses[-1] is None
    assert not has_ended(pid)  # it unwound, so its caches are kept


def test_a_crash_is_reported_and_the_lane_goes_on():
    page = Page()
    page.lane.submit(lambda job: 1 / 0)
    assert page.lane.wait(20)
    page.lane.submit(page.showing("after"))
    page.run()
    assert isinstance(page.crashes[0], ZeroDivisionError)
    assert page.shown == ["after"]


def test_work_that_never_looks_up_is_cancelled_within_two_seconds(pool):
    page = Page(pool)
    pid = page.start(workloads.hold_the_interpreter)
    page.lane.close()
    assert page.lane.wait(2)
    until(lambda: has_ended(pid))


def test_a_request_over_the_memory_budget_is_stopped_and_the_next_one_runs(pool):
    page = Page(pool)
    pid = page.start(partial(workloads.allocate, 700, 60))
    page.run()
    assert [type(error) for error in page.crashes] == [OverBudgetError]
    until(lambda: has_ended(pid))
    page.compute(partial(workloads.allocate, 400, 0.2))
    page.run()
    assert page.shown == [400]


@pytest.mark.parametrize(("megabytes", "kept"), [(20, True), (300, False)])
def test_a_worker_whose_caches_grow_too_large_is_replaced(pool, megabytes, kept):
    page = Page(pool)
    page.compute(partial(workloads.remember, megabytes))
    page.run()
    page.queue.clear()
    page.compute(partial(workloads.remember, 0))
    page.run()
    assert (page.shown[0] == page.shown[1]) == kept


def test_a_worker_that_dies_is_reported_and_what_solvers_print_does_no_harm(pool):
    page = Page(pool)
    page.compute(workloads.die)
    page.run()
    assert [type(error) for error in page.crashes] == [WorkerError]
    page.compute(workloads.chatter)
    page.run()
    assert page.shown == ["said"]


def test_more_long_solves_than_workers_neither_block_a_quick_one_nor_are_lost(pool):
    first, second, third, quick = (Page(pool) for _ in range(4))
    for page in (first, second, third):
        page.start(workloads.wait_for_ever)
    until(lambda: third.status() == WAITING)
    quick.compute(workloads.chatter)
    quick.run()
    assert quick.shown == ["said"]
    first.lane.close()
    until(lambda: "pid" in third.messages)
    for page in (second, third):
        page.lane.close()
        assert page.lane.wait(20)


def test_workers_end_with_a_killed_server(pool):
    program = (
        "import workloads; from growthlab.components.server.pool import POOL; "
        "POOL.run(workloads.iterate_for_ever, 0, "
        "lambda kind, x: kind == 'pid' and print(x, flush=True), lambda: None)"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as server:
        pid = int(server.stdout.readline())
        server.kill()
    until(lambda: has_ended(pid))


@pytest.fixture(scope="module")
def two_cores(pool):
    yield (shared := Pool(2, cores=2))
    shared.close()


@pytest.mark.parametrize("last", ["answer", "die", "raise"])
def test_an_idle_worker_takes_shared_calls_and_its_failure_loses_nothing(two_cores, tmp_path, last):
    page = Page(two_cores)
    owner = page.start(partial(workloads.share_three, tmp_path, last))
    page.run()
    ((first, _, third),) = page.shown
    assert first == owner
    assert (third != owner) == (last == "answer")


def test_a_helper_gives_way_to_another_visitor(two_cores, tmp_path):
    page, quick = Page(two_cores), Page(two_cores)
    owner = page.start(partial(workloads.share_three, tmp_path, "linger"))
    until((tmp_path / "begun").exists)
    quick.compute(workloads.chatter)
    quick.run()
    page.run()
    assert (quick.shown, page.shown) == (["said"], [[owner] * 3])


@pytest.mark.parametrize("query", ["preset=cf-1&view=sweep", "example=hansen&view=sweep&values=3"])
def test_a_shared_sweep_equals_one_made_alone(two_cores, query):
    lab, alone = showing.shown(query)
    page = Page(two_cores)
    page.compute(partial(compute_view, Request.of(lab)))
    page.run()
    for ours, theirs in zip(page.messages["shown"].sheet.plots, alone.sheet.plots, strict=True):
        np.testing.assert_allclose(*([c.y for c in x.curves] for x in (ours, theirs)), rtol=1e-9)
