"""Models, numerics, solution methods and diagnostics. Nothing here imports the UI."""
