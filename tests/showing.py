"""What the dashboard would show for a link, without a browser."""

from growthlab.components.state.lab import Lab
from growthlab.components.state.link import load_query
from growthlab.components.views.base import Request
from growthlab.components.views.registry import view_named


def shown(query):
    lab = Lab()
    assert load_query(lab, query) == []
    *_, last = view_named(lab.display.view, bool(lab.file)).results(Request.of(lab))
    return lab, last
