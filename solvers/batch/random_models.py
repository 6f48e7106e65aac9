"""Random calibrations from the whole range of the dashboard's sliders."""

import numpy as np

from growthlab.solvers.files.settings import SETTINGS, model_from, slider_range
from growthlab.solvers.models.growth.neoclassical import GrowthModel


def random_model(seed: int) -> GrowthModel:
    """Every slider is drawn evenly and independently, and sits at each end a twentieth of the time.

    Labour is fixed in half of the draws and investment irreversible in half. Chains that stand for
    an AR(1) are Rouwenhorst's.
    """
    rng = np.random.default_rng(seed)
    shock = str(rng.choice(["none", "two-state", "ar1", "discretized"], p=[0.1, 0.3, 0.3, 0.3]))
    settings = {"shock": shock, "chain_method": "rouwenhorst", "irreversible": rng.random() < 0.5}
    for name, setting in SETTINGS.items():
        if setting.slider:
            low, high, step = slider_range(name, shock)
            share = np.clip(rng.uniform(-1 / 18, 19 / 18), 0, 1)
            settings[name] = setting.kind(round(low + round(share * (high - low) / step) * step, 6))
    if rng.random() < 0.5:
        settings["consumption_share"] = 1.0
    return model_from(settings)
