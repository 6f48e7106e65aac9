"""What `growthlab serve` runs: the top-level app.py is not part of the installed package."""

from growthlab.components.page import serve

serve()
