"""The dashboard. Run it with `panel serve app.py`."""

from growthlab.components.page import serve

serve()
