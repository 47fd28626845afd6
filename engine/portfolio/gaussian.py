"""The one-factor Gaussian copula (Li 2000).

Name i has defaulted by a horizon if βᵢ·Z + √(1 − βᵢ²)·εᵢ is below the threshold that gives its
own default probability. A pair's correlation is the product of their loadings β.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.errors import require
from engine.numerics.arrays import Array, Indices
from engine.numerics.compiled import kernel
from engine.numerics.lanes import WIDTH
from engine.numerics.normal import apply_normal_cdf
from engine.portfolio.copula import States
from engine.portfolio.factor_nodes import factor_nodes

# Conditional probabilities in a batch: few enough to stay in cache until the recursion runs.
_BATCH = 50_000


@dataclass(frozen=True)
class GaussianCopula:
    """`loadings`, if given, has an entry for each name: its own β, or None for √correlation."""

    correlation: float
    loadings: Sequence[float | None] | None = None

    def __post_init__(self) -> None:
        require(0 <= self.correlation <= 1, "correlation must be 0 to 1")
        if self.loadings is not None:
            object.__setattr__(self, "loadings", tuple(self.loadings))
            valid = all(beta is None or -1 <= beta <= 1 for beta in self.loadings)
            require(valid, "loadings must be −1 to 1")

    def states(
        self, default_probabilities: Array, counts: Indices, *, deep_tails: bool
    ) -> Iterator[States]:
        loadings, residuals = self._loadings_and_residuals(len(counts))
        thresholds = np.ascontiguousarray(ndtri(default_probabilities).T)
        horizons, factors, weights = factor_nodes(
            thresholds, loadings, residuals, counts, deep_tails=deep_tails
        )
        size = WIDTH * math.ceil(_BATCH / (WIDTH * len(counts)))
        for start in range(0, len(factors), size):
            batch = slice(start, start + size)
            yield States(
                horizons[batch],
                weights[batch],
                _conditional(thresholds, loadings, residuals, horizons[batch], factors[batch]),
            )

    def _loadings_and_residuals(self, names: int) -> tuple[Array, Array]:
        """Return β and √(1 − β²); the second straight from the correlation, for its digits."""
        loadings = np.full(names, math.sqrt(self.correlation))
        residuals = np.full(names, math.sqrt(1 - self.correlation))
        if self.loadings is not None:
            require(len(self.loadings) == names, "loadings needs an entry for each name")
            own = np.array(self.loadings, dtype=np.float64)
            given = ~np.isnan(own)
            loadings[given] = own[given]
            residuals[given] = np.sqrt((1 - own[given]) * (1 + own[given]))
        return loadings, residuals


@kernel
def _conditional(
    thresholds: Array, loadings: Array, residuals: Array, horizons: Indices, factors: Array
) -> Array:
    """Return each name's default probability in each state."""
    probabilities = np.empty((loadings.size, factors.size))
    for name in range(loadings.size):
        # With no residual the factor alone decides, and any margin is as good as infinite.
        scale = 1 / max(residuals[name], 1e-300)
        own, loading, row = thresholds[:, name], loadings[name], probabilities[name]
        for state in range(factors.size):
            row[state] = (own[np.uint64(horizons[state])] - loading * factors[state]) * scale
        apply_normal_cdf(row)
    return probabilities
