"""The rule by which numbers match, and the verdicts that follow."""

import math

import numpy as np
import pytest

from growthlab.figures import markup
from growthlab.figures.sheets import Pair, Sheet, Table
from growthlab.papers.cells import Printed, count, digits, log_of_size, sampled, share, size
from growthlab.papers.checks import finding, numbers, paper_errs
from growthlab.papers.exhibit import Result, fitted, inferred, stated

HIT, MISS = digits(1.234, Printed("1.23")), digits(2.0, Printed("1.20"))


@pytest.mark.parametrize(
    ("rule", "printed", "inside", "outside"),
    [
        (digits, "1.20", [1.191, 1.209], [1.19, 1.21]),
        (digits, "5.83e2", [582.1, 583.9], [582, 584]),
        (digits, "3", [3], [2, 4]),
        (count, "91", [90, 92], [89, 93]),
        (size, "-4.0e-3", [-2.1e-3, -7.9e-3], [-1.9e-3, -8.1e-3, 4e-3, 0]),
        (size, "0.00", [-0.004, 0.004], [0.006]),
        (log_of_size, "-3.36", [-3.07, -3.65], [-3.05, -3.67]),
        (log_of_size, "-7", [-6.6, -7.4], [-6.4, -7.6]),
        (lambda x, y: sampled(x, y, 0.3, 0.4), "10.0", [8.5, 11.5], [8.3, 11.7]),
    ],
)
def test_the_edges_of_each_rule(rule, printed, inside, outside):
    assert not any(rule(x, Printed(printed)).misses for x in inside)
    assert all(rule(x, Printed(printed)).misses for x in [*outside, math.nan])


@pytest.mark.parametrize("chance", [0.03, 0.25])
def test_two_samples_of_one_share_seldom_miss(chance):
    """Three standard errors leave out 0.27% of a normal distribution."""
    draws = np.random.default_rng(0).binomial(1000, chance, (20_000, 2)) / 10
    assert 0.001 < np.mean([share(*two, 1000, 1000).misses for two in draws]) < 0.005


def test_blanks_and_times_are_not_counted():
    assert numbers("", [HIT, Pair(1, 9), digits(1, Printed("")), "text"]).cells == [HIT]
    with pytest.raises(ValueError, match="no published number"):
        numbers("Times", [Pair(1, 9)])


@pytest.mark.parametrize(
    ("checks", "more", "verdict"),
    [
        ([numbers("", [HIT])], {"settings": [stated("")]}, "reproduced"),
        ([numbers("", [HIT])], {"settings": [inferred("")]}, "reproduced with inferred settings"),
        ([numbers("", [HIT])], {"settings": [fitted("")]}, "reproduced with inferred settings"),
        ([numbers("", [HIT])], {"partial": True}, "partly checked"),
        ([numbers("", [HIT, MISS])], {"partial": True}, "differs"),
        ([finding("", True)], {}, "qualitative"),
        ([paper_errs("Misprint.", finding("", True), [MISS])], {}, "the paper errs"),
        ([paper_errs("Misprint.", finding("", False), [MISS])], {}, "differs"),
        ([paper_errs("Misprint.", finding("", True)), numbers("", [MISS])], {}, "differs"),
    ],
)
def test_verdicts(checks, more, verdict):
    assert Result(Sheet(), checks, **more).verdict == verdict


def test_a_misprint_counts_as_unmatched_and_an_unexplained_gap_says_so():
    errs = paper_errs("Misprint.", numbers("Rest", [HIT]), [MISS])
    assert (Result(Sheet(), [errs]).matched, len(errs.cells)) == (1, 2)
    assert Result(Sheet(), [numbers("Gap", [MISS])]).reason.endswith("The cause is not known.")


def test_a_cell_keeps_the_printed_digits_and_marks_a_miss():
    text = markup.tables([Table("", ["", "a", "b"], [["row", HIT, MISS]])])
    assert "<b>1.23</b><small>1.23</small>" in text
    assert "<b>✗ 2.00</b><small>1.20</small>" in text
