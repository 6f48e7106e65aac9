"""Panel's own stylesheets come from this server, never from the internet."""

import panel as pn
from panel.io.resources import LOCAL_DIST, use_cdn


def use_local_stylesheets() -> None:
    """Call before building a page.

    Panel points a page at its own copies only while it writes the HTML. With --num-procs the
    WebSocket may reach another process, which builds the page again and writes no HTML.
    """
    if pn.state.curdoc is not None and not use_cdn():
        root = f"{pn.state.rel_path}/" if pn.state.rel_path else ""
        pn.state.curdoc.template_variables["dist_url"] = root + LOCAL_DIST
