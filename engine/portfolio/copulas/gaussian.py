"""The one-factor Gaussian copula (Li 2000).

Name i has defaulted by a horizon if βᵢ·Z + √(1 − βᵢ²)·εᵢ is below the threshold that gives its
own default probability. A pair's correlation is the product of their loadings β.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from engine.numerics.arrays import Array, Indices
from engine.numerics.compiled import kernel
from engine.numerics.lanes import WIDTH
from engine.numerics.normal import apply_normal_cdf, normal_quantile
from engine.numerics.supervision import checkpoint
from engine.portfolio.copula import Detail, FactorCopula, Sampler, States, batch_size
from engine.portfolio.copulas.factor_nodes import factor_nodes
from engine.portfolio.copulas.latent import LinearLatent
from engine.portfolio.copulas.loadings import Loaded


@dataclass(frozen=True)
class GaussianCopula(Loaded, FactorCopula):
    def thresholds(self, default_probabilities: Array) -> Array:
        return ndtri(default_probabilities)

    def states(
        self, default_probabilities: Array, counts: Indices, detail: Detail
    ) -> Iterator[States]:
        thresholds = self.thresholds(default_probabilities)
        return normal_states(thresholds, *self.loadings_and_residuals(len(counts)), counts, detail)

    def sampler(self, counts: Indices, ceilings: Array) -> Sampler:
        return LinearLatent(*self.of_each_name(counts), ceilings, normal_quantile).draw


def normal_states(
    thresholds: Array, loadings: Array, residuals: Array, counts: Indices, detail: Detail
) -> Iterator[States]:
    """Yield the states of a normal factor, for `thresholds[name, horizon]`."""
    thresholds = np.ascontiguousarray(thresholds.T)
    horizons, factors, weights, panels = factor_nodes(
        thresholds, loadings, residuals, counts, detail
    )
    # Like names share a row, but each is added in turn, and a batch should not take long.
    size = batch_size(max(len(counts), int(counts.sum()) // 10))
    for start in range(0, len(factors), size):
        checkpoint()
        batch = slice(start, start + size)
        yield States(
            horizons[batch],
            weights[batch],
            normal_conditionals(thresholds, loadings, residuals, horizons[batch], factors[batch]),
            min(max(panels - start // WIDTH, 0), size // WIDTH),
        )


@kernel
def normal_conditionals(
    thresholds: Array, loadings: Array, residuals: Array, horizons: Indices, factors: Array
) -> Array:
    """Return each name's default probability in each state, from `thresholds[horizon, name]`."""
    probabilities = np.empty((loadings.size, factors.size))
    for name in range(loadings.size):
        # With no residual the factor alone decides, and any margin is as good as infinite.
        scale = 1 / max(residuals[name], 1e-300)
        own, loading, row = thresholds[:, name], loadings[name], probabilities[name]
        for state in range(factors.size):
            row[state] = (own[np.uint64(horizons[state])] - loading * factors[state]) * scale
        apply_normal_cdf(row)
    return probabilities
