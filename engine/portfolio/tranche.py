"""A tranche, and how a pool's defaults are expected to write it down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from engine.errors import require
from engine.numerics.arrays import Array
from engine.portfolio.approximate import Mixture, mixture_of
from engine.portfolio.copula import Copula, Detail
from engine.portfolio.distribution import (
    Distribution,
    check_size,
    distribution_of,
    is_inside,
    open_ended,
)
from engine.portfolio.lattice import ROUNDING
from engine.portfolio.method import SemiAnalytic, require_suited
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


class Structure:
    """Tranches as they stand, once a pool has `lost` and `recovered` so much of its notional."""

    def __init__(
        self, tranches: Sequence[Tranche], lost: Array | float, recovered: Array | float
    ) -> None:
        self.attachments = np.array([tranche.attachment for tranche in tranches], dtype=np.float64)
        detachments = np.array([tranche.detachment for tranche in tranches], dtype=np.float64)
        self.detachments, self.widths = detachments, detachments - self.attachments
        # Recovered notional is no longer at risk, so it retires the most senior claims.
        top = 1 - recovered
        self.loss_strikes = (
            np.maximum(self.attachments - lost, 0),
            np.maximum(detachments - lost, 0),
        )
        """The new losses at which each starts to lose, and has lost all."""
        self.recovery_strikes = (
            np.maximum(top - detachments, 0),
            np.maximum(top - self.attachments, 0),
        )
        left = np.minimum(detachments, top) - np.maximum(self.attachments, lost)
        self.lost_so_far = np.clip(lost - self.attachments, 0, self.widths) / self.widths
        self.outstanding = np.where(left > ROUNDING, left / self.widths, 0.0)
        """The share of each one's width that still earns premium."""
        self.per_outstanding = (left > ROUNDING) / np.maximum(left, ROUNDING)
        """Turns a fraction of the pool into one of what is outstanding; 0 if nothing is."""


def expected_writedowns(
    pool: Pool, structure: Structure, *, copula: Copula, times: Array, method: SemiAnalytic
) -> tuple[Array, Array | None]:
    """Return the amounts and grid errors of an `Expected`: lost from below, retired from above."""
    require_suited(method, pool)
    # The probabilities, and the copies that become thresholds.
    check_size(4 * len(pool.curves) * len(times))
    layers = partial(_expected_layers, pool, copula, method, pool.curves.default_probability(times))
    lost, loss_errors = layers(pool.loss_on_default, *structure.loss_strikes)
    retired, retired_errors = layers(pool.recovery_on_default, *structure.recovery_strikes)
    errors = [error for error in (loss_errors, retired_errors) if error is not None]
    return np.array([lost, retired]), sum(errors) / structure.widths if errors else None


def _expected_layers(
    pool: Pool,
    copula: Copula,
    method: SemiAnalytic,
    probabilities: Array,
    amounts: Array,
    lows: Array,
    highs: Array,
) -> tuple[Array, Array | None]:
    """Return how much of each layer new defaults' `amounts` fill, and any grid's error in that."""
    largest, strikes = pool.most(amounts), np.append(lows, highs)
    inside = strikes[is_inside(strikes, largest)]
    # A layer that takes every outcome whole is a sum of single names, whatever the copula.
    whole = (lows == 0) & (open_ended(highs, largest) == np.inf)
    means = np.outer(whole, (pool.counts * (amounts @ pool.level_chances)) @ probabilities)
    if inside.size == 0:
        return means, None
    total = total_of(pool, amounts, copula, probabilities, method, cap=inside.max())
    expected = np.where(whole[:, None], means, total.expected_layers(lows, highs))
    if isinstance(total, Distribution) and not total.lattice.exact:
        return expected, total.grid_errors(lows, highs)
    return expected, None


def total_of(
    pool: Pool,
    amounts: Array,
    copula: Copula,
    probabilities: Array,
    method: SemiAnalytic,
    cap: float = math.inf,
) -> Distribution | Mixture:
    """Return the distribution of the sum of new defaults' amounts, for strikes up to the cap."""
    require_suited(method, pool)
    if method != "exact":
        return mixture_of(method, pool, amounts, copula, probabilities)
    return distribution_of(
        amounts,
        counts=pool.counts,
        default_probabilities=probabilities,
        copula=copula,
        levels=pool.level_chances,
        cap=cap,
        detail=Detail.PRICE,
    )
