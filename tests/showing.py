"""What the dashboard would show for a link, without a browser."""

from growthlab.components.address import load_query
from growthlab.components.state import Lab
from growthlab.components.views.base import Request
from growthlab.components.views.registry import VIEWS


def shown(query):
    lab = Lab()
    assert load_query(lab, query) == []
    *_, last = VIEWS[lab.display.view].results(Request.of(lab))
    return lab, last
