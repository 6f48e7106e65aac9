"""The dashboard. Run it with `panel serve app.py`."""

from growthlab.components.page import serve
from growthlab.components.stylesheets import use_local_stylesheets

use_local_stylesheets()
serve()
