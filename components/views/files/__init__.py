"""The views of a model file."""
