import threading
import time

from growthlab.components.jobs import Lane
from growthlab.components.turns import LONG
from growthlab.solvers.progress import Budget


class Page:
    """Stands for a page whose event loop runs only when told to."""

    def __init__(self):
        self.queue, self.shown, self.statuses, self.crashes = [], [], [], []
        self.lane = Lane(self.queue.append, self.statuses.append, self.crashes.append)

    def showing(self, result):
        return lambda job: job.publish(lambda: self.shown.append(result))

    def run(self, order=list):
        assert self.lane.wait(20)
        for callback in order(self.queue):
            callback()


def test_a_stale_result_never_replaces_a_newer_one():
    page = Page()
    for result in ("old", "new"):
        page.lane.submit(page.showing(result))
        assert page.lane.wait(20)
    page.run(order=reversed)
    assert page.shown == ["new"]


def test_a_newer_request_cancels_a_long_solve_and_skips_those_between():
    page, started = Page(), threading.Event()

    def endless(job):
        job.stage("Solving")
        started.set()
        budget = Budget(1)
        while True:
            budget.spend(1.0)

    page.lane.submit(endless)
    assert started.wait(20)
    page.lane.submit(page.showing("skipped"))
    page.lane.submit(page.showing("latest"))
    page.run()
    assert page.shown == ["latest"]
    assert page.statuses[0].startswith("Solving: iteration")
    assert page.statuses[-1] is None


def test_a_crash_is_reported_and_the_lane_goes_on():
    page = Page()
    page.lane.submit(lambda job: 1 / 0)
    assert page.lane.wait(20)
    page.lane.submit(page.showing("after"))
    page.run()
    assert isinstance(page.crashes[0], ZeroDivisionError)
    assert page.shown == ["after"]


def endless_until_cancelled(started, iterations):
    def work(job):
        budget = Budget(1)
        while True:
            budget.spend(1.0)
            iterations.append(job.age)
            started.set()
            time.sleep(0.002)

    return work


def test_closing_a_page_cancels_its_work():
    page, started = Page(), threading.Event()
    page.lane.submit(endless_until_cancelled(started, []))
    assert started.wait(20)
    page.lane.close()
    assert page.lane.wait(20)


def test_many_long_solves_neither_block_a_quick_one_nor_starve_each_other():
    busy, ages = [Page() for _ in range(4)], [[0.0] for _ in range(4)]
    for page, record in zip(busy, ages, strict=True):
        page.lane.submit(endless_until_cancelled(threading.Event(), record))
    deadline = time.monotonic() + 30
    while min(record[-1] for record in ages) < 2 * LONG:
        assert time.monotonic() < deadline
        time.sleep(0.05)
    quick = Page()
    quick.lane.submit(quick.showing("done"))
    quick.run()
    assert quick.shown == ["done"]
    for page in busy:
        page.lane.close()
    assert all(page.lane.wait(20) for page in busy)
