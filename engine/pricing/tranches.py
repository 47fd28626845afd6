"""Synthetic tranches: two legs from the expected write-downs at each coupon date."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import require
from engine.market.discount import DiscountCurve
from engine.market.schedule import Schedule
from engine.numerics.arrays import Array, at_most_one
from engine.portfolio.copula import Copula
from engine.portfolio.pool import Pool
from engine.portfolio.tranche import Tranche, expected_writedowns
from engine.pricing.contract import Contract, Price, accrual_refund, price_from_legs


@dataclass(frozen=True, kw_only=True)
class TranchePrice(Price):
    """The added fields are fractions of the tranche's original width."""

    expected_loss: float
    """At maturity, with losses already taken."""
    outstanding: float
    """Today. Where it is 0, so are the legs."""
    grid_error: float | None
    """The estimated error of the expected write-down if the pool needed a grid, else None."""


def period_ends(schedule: Schedule) -> Array:
    """Return the times at which a pool is observed: as a single name is, but last at maturity."""
    return np.append(schedule.observations[:-1], schedule.protection_end)


def writedown_legs(
    *, lost: Array, retired: Array, schedule: Schedule, discount: DiscountCurve
) -> tuple[Array, Array]:
    """Return the protection legs and risky annuities of contracts that defaults write down.

    `lost` and `retired` are cumulative fractions of today's notional, with a row for each contract
    and a column for each of `period_ends`. What goes in a period goes at the middle of what remains
    of it, and pays its accrued premium then.
    """
    ends = period_ends(schedule)
    middles = (np.append(0.0, ends[:-1]) + ends) / 2
    at_middles = discount.factor(middles)
    accrued = schedule.accrual_rate * (middles - schedule.accrual_origins)
    coupons = schedule.accruals * discount.factor(schedule.payments)

    gone = lost + retired
    protection = np.diff(lost, prepend=0) @ at_middles
    premium = (1 - gone) @ coupons + np.diff(gone, prepend=0) @ (accrued * at_middles)
    return protection, premium - accrual_refund(schedule, discount)


def price_tranches(
    pool: Pool,
    tranches: Sequence[Tranche],
    contracts: Sequence[Contract] | None = None,
    *,
    copula: Copula,
    schedule: Schedule,
    discount: DiscountCurve,
) -> list[TranchePrice]:
    """Price all the tranches from one pass over the pool. `Tranche(0, 1)` is the index.

    `contracts` has each tranche's terms; by default, a unit of protection bought with no coupon.
    """
    if contracts is None:
        contracts = [Contract()] * len(tranches)
    require(len(contracts) == len(tranches), "each tranche needs one contract")
    writedowns = expected_writedowns(pool, tranches, copula=copula, times=period_ends(schedule))
    outstanding = writedowns.outstanding
    alive = outstanding > 0
    per_unit = np.divide(1, outstanding, out=np.zeros_like(outstanding), where=alive)[:, None]
    protection_legs, annuities = writedown_legs(
        lost=writedowns.lost * per_unit,
        retired=writedowns.retired * per_unit,
        schedule=schedule,
        discount=discount,
    )
    annuities[~alive] = 0
    expected_losses = at_most_one(writedowns.lost_so_far + writedowns.lost[:, -1])

    def priced(i: int) -> TranchePrice:
        price = price_from_legs(
            contracts[i],
            protection_leg=float(protection_legs[i]),
            risky_annuity=float(annuities[i]),
            schedule=schedule,
            discount=discount,
            outstanding=float(outstanding[i]),
        )
        return TranchePrice(
            **vars(price),
            expected_loss=float(expected_losses[i]),
            outstanding=float(outstanding[i]),
            grid_error=None if writedowns.grid_errors is None else float(writedowns.grid_errors[i]),
        )

    return [priced(i) for i in range(len(tranches))]
