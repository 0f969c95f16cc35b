"""Generalised least squares with AR(1) errors, and the scan for the best term to add.

The autocorrelation is chosen anew for every model, by penalised likelihood. So a step must beat the
best account of the series as slowly wandering noise, as in Lund et al. (2007), "Changepoint
detection in periodic and autocorrelated time series".
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.findings.stabilise import Stabilised

# The autocorrelations tried, and what each costs in deviance. More than the last counts as change.
_AUTOCORRELATIONS = np.array([0.0, 0.3, 0.55, 0.78])
_PENALTIES = np.array([0.0, 0.0, 0.3, 1.0])
_SHORT = (
    16  # periods. A longer series needs the penalties less, as it shows its own autocorrelation
)
# Noise that wanders further than this, as a standard deviation of logarithms, is what a reader
# calls change. So autocorrelation costs more where it would have to explain as much.
_WIDEST_WANDER, _WANDER_PENALTY = 0.32, 40.0
_TINY = 1e-12


@dataclass(frozen=True)
class Fit:
    rss: float
    """The residual sum of squares, inflated by what its autocorrelation costs in likelihood."""
    autocorrelation: float
    coefficients: Floats
    unscaled_variances: Floats
    """Of the coefficients, for noise of variance 1."""
    independent_rss: float
    """With no autocorrelation beyond what the series is known to have."""


class Regression:
    """Of one series, on any design. Arrays have a first axis for the autocorrelations."""

    def __init__(self, times: Floats, scaled: Stabilised, least: float) -> None:
        """`least` is an autocorrelation that the series is known to have."""
        self.times, self.values, self._scale = times, scaled.values, 1 / np.sqrt(scaled.variances)
        self._floor, self._typical = scaled.floor, np.median(scaled.variances) * scaled.unit**2
        self._rho = rho = least + (1 - least) * _AUTOCORRELATIONS
        penalties = _PENALTIES * min(1.5, _SHORT / len(times))
        self._inflation = np.exp((penalties - np.log((1 - rho**2) / (1 - least**2))) / len(times))
        # With P the errors' precision, x'Px = sum(row_sums * x²) + sum(links * diff(x)²).
        self._links = np.zeros((len(rho), len(times) + 1))
        self._links[:, 1:-1] = rho[:, None] * self._scale[1:] * self._scale[:-1]
        row_sums = self._transposed(self._whitened(np.ones((len(times), 1))))[..., 0]
        self._moments = [_running(row_sums * times**power) for power in range(3)]
        self._linked = np.cumsum(self._links[:, :-1] * np.diff(times, prepend=0) ** 2, axis=1)

    def prepared(self, columns: Floats) -> Floats:
        """Terms of any other shape, as `scan` takes them."""
        return self._whitened(columns).transpose(0, 2, 1)

    def fit(self, design: Floats) -> Fit:
        whitened = self._whitened(np.column_stack([design, self.values]))
        products = whitened.transpose(0, 2, 1) @ whitened
        inverse = np.linalg.inv(_ridged(products[:, :-1, :-1]))
        coefficients = inverse @ products[:, :-1, -1:]
        residuals = whitened[..., -1:] - whitened[..., :-1] @ coefficients
        rss = self._penalised((residuals**2).sum(axis=1))[:, 0]
        best = int(rss.argmin())
        variances = inverse[best].diagonal()
        return Fit(rss[best], self._rho[best], coefficients[best, :, 0], variances, rss[0])

    def scan(self, design: Floats, boxes: Integers, ramps: Integers, others: Floats) -> Floats:
        """The `rss` with each one of these terms added: boxes, then ramps, then the others.

        A box (a, b) is 1 from a until before b. A ramp (a, b) is flat but for a steady rise from
        a to b. Running sums make the cost of each independent of the length of the series.
        """
        whitened = self._whitened(np.column_stack([design, self.values]))
        basis, _ = np.linalg.qr(whitened[..., :-1])
        residuals = whitened[..., -1:] - basis @ (basis.transpose(0, 2, 1) @ whitened[..., -1:])
        targets = np.concatenate([residuals, basis], axis=2)
        duals = self._transposed(targets)
        sums, timed_sums = _running(duals), _running(duals * self.times[:, None])
        level, linear, square = self._moments

        a, b = boxes
        box_products = sums[:, b] - sums[:, a]
        box_norms = level[:, b] - level[:, a] + self._links[:, a] + self._links[:, b]

        hinges = timed_sums[:, -1:] - timed_sums[:, :-1]
        hinges -= self.times[:, None] * (sums[:, -1:] - sums[:, :-1])
        a, b = ramps
        start, height = self.times[a], self.times[b] - self.times[a]
        ramp_norms = (
            (square[:, b] - square[:, a])
            - 2 * start * (linear[:, b] - linear[:, a])
            + start**2 * (level[:, b] - level[:, a])
            + height**2 * (level[:, -1:] - level[:, b])
            + (self._linked[:, b] - self._linked[:, a])
        )

        products = np.concatenate([box_products, hinges[:, a] - hinges[:, b], others @ targets], 1)
        norms = np.concatenate([box_norms, ramp_norms, (others**2).sum(axis=2)], axis=1)
        free = norms - np.einsum("rmk,rmk->rm", products[..., 1:], products[..., 1:])
        gains = products[..., 0] ** 2 / np.where(free > 1e-7 * norms, free, np.inf)
        rss = np.maximum((residuals**2).sum(axis=1) - gains, 0)
        return np.asarray(self._penalised(rss).min(axis=0))

    def _penalised(self, rss: Floats) -> Floats:
        count, rho = len(self.times), self._rho[:, None]
        variance = (rss / count - self._floor) * self._typical / (1 - rho**2)
        excess = np.log(np.maximum(variance / _WIDEST_WANDER**2, 1)) / 2
        penalty = _WANDER_PENALTY * _AUTOCORRELATIONS[:, None] * np.minimum(excess, 0.7)
        return np.asarray(rss * self._inflation[:, None] * np.exp(penalty / count) + _TINY**2)

    def _whitened(self, columns: Floats) -> Floats:
        """Prais and Winsten's transformation."""
        scaled, rho = columns * self._scale[:, None], self._rho[:, None, None]
        return np.concatenate([np.sqrt(1 - rho**2) * scaled[:1], scaled[1:] - rho * scaled[:-1]], 1)

    def _transposed(self, whitened: Floats) -> Floats:
        """The transpose of that transformation, applied to whitened columns."""
        result, rho = whitened.copy(), self._rho[:, None, None]
        result[:, :1] *= np.sqrt(1 - rho**2)
        result[:, :-1] -= rho * whitened[:, 1:]
        return result * self._scale[:, None]


def _running(values: Floats) -> Floats:
    """The sums of the first 0, 1, ... n along the axis of time."""
    return np.concatenate([np.zeros_like(values[:, :1]), np.cumsum(values, axis=1)], axis=1)


def _ridged(products: Floats) -> Floats:
    size = products.shape[-1]
    return products * (1 + _TINY * np.eye(size)) + _TINY * np.eye(size)
