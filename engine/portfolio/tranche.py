"""A tranche, and how a pool's defaults are expected to write it down."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.errors import require
from engine.numerics.arrays import Array
from engine.portfolio.copula import Copula
from engine.portfolio.distribution import check_size, distribution_of, is_inside, open_ended
from engine.portfolio.lattice import ROUNDING
from engine.portfolio.pool import Pool

# Strikes are known to 1e-16, so a thinner tranche's width would be mostly rounding.
MIN_WIDTH = 1e-8


@dataclass(frozen=True)
class Tranche:
    """The strikes are fractions of the pool's original notional."""

    attachment: float
    detachment: float

    def __post_init__(self) -> None:
        require(self.attachment >= 0 and self.detachment <= 1, "strikes must be 0 to 1")
        require(
            self.width >= MIN_WIDTH,
            f"detachment must be above attachment, by at least {MIN_WIDTH:g}",
        )

    @property
    def width(self) -> float:
        return self.detachment - self.attachment


@dataclass(frozen=True, eq=False)
class Writedowns:
    """Fractions of each tranche's original width: a row for each, and a column for each time."""

    lost_so_far: Array
    outstanding: Array
    """What still earns premium today."""
    lost: Array
    """Expected from today to each time."""
    retired: Array
    """Expected to be repaid out of recoveries, from today to each time."""
    grid_errors: Array | None
    """The estimated error of `lost` plus `retired` at the last time, if either needed a grid."""


def expected_writedowns(
    pool: Pool, tranches: Sequence[Tranche], *, copula: Copula, times: Array
) -> Writedowns:
    """Return what the tranches lose from below, and what is retired of them from above."""
    attachments = np.array([tranche.attachment for tranche in tranches], dtype=np.float64)
    detachments = np.array([tranche.detachment for tranche in tranches], dtype=np.float64)
    widths = detachments - attachments
    check_size(len(pool.curves) * len(times))
    layers = partial(_expected_layers, pool, copula, pool.curves.default_probability(times))

    lost, loss_errors = layers(
        pool.loss_on_default, attachments - pool.lost, detachments - pool.lost
    )
    # Recovered notional is no longer at risk, so it retires the most senior claims.
    top = 1 - pool.recovered
    retired, retired_errors = layers(pool.recovery_on_default, top - detachments, top - attachments)

    left = np.minimum(detachments, top) - np.maximum(attachments, pool.lost)
    errors = [error for error in (loss_errors, retired_errors) if error is not None]
    return Writedowns(
        lost_so_far=np.clip(pool.lost - attachments, 0, widths) / widths,
        outstanding=np.where(left > ROUNDING, left / widths, 0.0),
        lost=lost / widths[:, None],
        retired=retired / widths[:, None],
        grid_errors=np.sum(errors, axis=0) / widths if errors else None,
    )


def _expected_layers(
    pool: Pool, copula: Copula, probabilities: Array, amounts: Array, lows: Array, highs: Array
) -> tuple[Array, Array | None]:
    """Return how much of each layer new defaults' `amounts` fill, and any grid's error in that."""
    # Past defaults have moved every strike nearer, or past.
    lows, highs = np.maximum(lows, 0), np.maximum(highs, 0)
    largest = float(pool.counts @ amounts)
    strikes = np.append(lows, highs)
    inside = strikes[is_inside(strikes, largest)]
    # A layer that takes every outcome whole is a sum of single names, whatever the copula.
    whole = (lows == 0) & (open_ended(highs, largest) == np.inf)
    means = np.outer(whole, (pool.counts * amounts) @ probabilities)
    if inside.size == 0:
        return means, None
    distribution = distribution_of(
        amounts,
        counts=pool.counts,
        default_probabilities=probabilities,
        copula=copula,
        cap=inside.max(),
        deep_tails=False,
    )
    expected = np.where(whole[:, None], means, distribution.expected_layers(lows, highs))
    errors = None if distribution.lattice.exact else distribution.grid_errors(lows, highs)
    return expected, errors
