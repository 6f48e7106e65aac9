"""The dashboard: state, plots, views and the page."""
