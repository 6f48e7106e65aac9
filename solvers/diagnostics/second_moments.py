"""Means, covariances and the Hodrick-Prescott filter, wherever the figures come from."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from growthlab.solvers.arrays import Array, Mask
from growthlab.solvers.cautions import caution

_CONSTANT = 1e-11  # a standard deviation this small, beside the mean or 1, is rounding


@dataclass(frozen=True)
class SecondMoments:
    """`persistence` is each variable's covariance with its own past. `by_shock` are variances."""

    names: Sequence[str]
    mean: Array
    covariance: Array
    persistence: Array
    basis: str
    logged: Sequence[str]
    by_shock: dict[str, Array] = field(default_factory=dict)

    def at_rest(self) -> "SecondMoments":
        return dataclasses.replace(self, covariance=0 * self.covariance)

    def columns(self) -> dict[str, Array]:
        std = np.sqrt(np.maximum(self.covariance.diagonal(), 0))
        std[std <= _CONSTANT * np.fmax(np.abs(self.mean), 0.01)] = 0
        spread = np.where(std > 0, std, np.nan)
        correlations = np.clip(self.covariance / spread / spread[:, None], -1, 1)
        total = np.where(std > 0, sum(self.by_shock.values()), np.nan)
        return {
            "mean": self.mean,
            "std": std,
            "autocorrelation": self.persistence / spread**2,
            **{f"corr_{x}": row for x, row in zip(self.names, correlations, strict=True)},
            **{f"share_{shock}": 100 * part / total for shock, part in self.by_shock.items()},
        }


def loggable(names: Sequence[str], lowest: Array, logs: bool, ignored: Sequence[str] = ()) -> Mask:
    logged = (lowest > 0) & bool(logs) & ~np.isin(names, ignored)
    if logs and (
        left := [x for x, ok in zip(names, logged, strict=True) if not ok and x not in ignored]
    ):
        caution(f"Not always positive, and so left in levels: {', '.join(left)}.")
    return logged


def squared_gain(frequencies: Array, weight: float) -> Array:
    """Of the Hodrick-Prescott cycle in a long sample (King and Rebelo 1993)."""
    curvature = 4 * weight * (1 - np.cos(frequencies)) ** 2
    return np.asarray((curvature / (1 + curvature)) ** 2)


def lags_needed(weight: float | None) -> int:
    """The filter's weights fall by 1/e in about 1.4 weight^(1/4) periods."""
    return 2 if weight is None else int(24 * max(weight, 1) ** 0.25) + 10


def from_autocovariances(lagged: Array, weight: float | None) -> tuple[Array, Array]:
    """The covariance and the persistence, given `lagged[j]` = E x(t) x(t + j)'."""
    if weight is None:
        return lagged[0], lagged[1].diagonal()
    size = 8 * len(lagged)
    taps = np.fft.irfft(squared_gain(2 * np.pi * np.fft.rfftfreq(size), weight), size)
    lags = np.arange(1 - len(lagged), len(lagged))
    # The taps sum to zero, so only the gaps from lag 0 count, and those stay small.
    both = np.concatenate([lagged[:0:-1].swapaxes(1, 2), lagged]) - lagged[0]
    return np.tensordot(taps[lags], both, 1), np.tensordot(taps[lags - 1], both, 1).diagonal()


def from_panel(
    names: Sequence[str], panel: Array, logs: bool, weight: float | None
) -> SecondMoments:
    """`panel` is indexed by (period, variable, path). Paths that end in NaN are left out."""
    panel = panel[:, :, np.isfinite(panel[-1]).any(axis=0)]
    if not panel.size:
        panel = np.full((3, len(names), 1), np.nan)
    logged = loggable(names, panel.min(axis=(0, 2)), logs)
    panel[:, logged] = np.log(panel[:, logged])
    mean = panel.mean(axis=(0, 2))
    cycle = panel - mean[:, None] if weight is None else hp_cycle(panel, weight)
    flat = cycle.swapaxes(0, 1).reshape(len(names), -1)
    persistence = (flat**2).mean(axis=1) - (np.diff(cycle, axis=0) ** 2).mean(axis=(0, 2)) / 2
    chosen = [name for name, taken in zip(names, logged, strict=True) if taken]
    basis = f"simulation of {panel.shape[2]:,} paths of {len(panel):,} periods"
    return SecondMoments(names, mean, flat @ flat.T / flat.shape[1], persistence, basis, chosen)


def hp_cycle(series: Array, weight: float) -> Array:
    """Along the first axis, without the ends, where the filter is one-sided."""
    from scipy.linalg import solveh_banded

    ones = np.ones(len(series) - 2)
    bands = weight * np.array(
        [np.convolve(ones, [1, 4, 1]), np.convolve(ones, [-2, -2, 0]), np.convolve(ones, [1, 0, 0])]
    )
    bands[0] += 1
    flat = series.reshape(len(series), -1)
    trend = solveh_banded(bands, flat, lower=True, check_finite=False).reshape(series.shape)
    edge = min(lags_needed(weight) // 4, len(series) // 4)
    return np.asarray(series - trend)[edge : len(series) - edge]
