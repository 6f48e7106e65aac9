"""The lecture notes' tables."""

import pytest
from exhibiting import pairs, result

pytestmark = pytest.mark.xdist_group("notes")


@pytest.mark.parametrize("number", ["9.1", "9.2", "9.3"])
def test_the_lecture_notes_to_the_printed_digits(number):
    ours, published = pairs(f"notes-table-{number}").T
    assert ours.round(4) == pytest.approx(published, abs=1e-12)


def test_the_corrected_table_9_5():
    """Recomputed independently with tomorrow's multiplier in tomorrow's marginal utility."""
    ours = [row[2::2] for row in result("notes-table-9.5").sheet.tables[0].rows]
    assert ours[0] == pytest.approx(
        [-0.271216, -0.197247, -0.128808, -0.063253, -0.001807], abs=1e-6
    )
    assert ours[1] == pytest.approx(
        [-0.617130, -0.637754, -0.656591, -0.676648, -0.705584], abs=1e-6
    )


def test_the_listings_bug_gives_the_printed_table_9_5():
    ours, published = pairs("notes-table-9.5").T
    assert ours == pytest.approx(published, abs=1e-6)
