"""Time iteration on grids."""
