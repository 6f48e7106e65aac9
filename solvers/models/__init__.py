"""The economics: models, shocks and published calibrations."""
