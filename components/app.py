"""What `growthlab serve` runs: the top-level app.py is not part of the installed package."""

from growthlab.components.page.dashboard import serve
from growthlab.components.server.stylesheets import use_local_stylesheets

use_local_stylesheets()
serve()
