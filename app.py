"""The dashboard. Run it with `panel serve app.py`."""

from growthlab.components.page.dashboard import serve
from growthlab.components.server.stylesheets import use_local_stylesheets

use_local_stylesheets()
serve()
