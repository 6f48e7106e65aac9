"""The dashboard: its state, controls, views, background work and page."""
