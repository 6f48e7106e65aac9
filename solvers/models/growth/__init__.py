"""The growth models whose economics is written by hand, and their calibrations."""
