"""Solution methods, a folder per family, and `solve`, which runs and vets them."""
