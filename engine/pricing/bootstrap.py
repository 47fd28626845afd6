"""Hazard rates that reprice CDS quotes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar

from engine.errors import EngineError, require
from engine.market.discount import DiscountCurve
from engine.market.schedule import Schedule
from engine.market.survival import INSTANT_HAZARD, SurvivalCurves
from engine.numerics.arrays import Array, Indices, finite_array
from engine.numerics.compiled import kernel
from engine.pricing.cds import (
    Intervals,
    certain_annuity,
    cut_into_intervals,
    integrate_legs,
    price_cds,
)
from engine.pricing.contract import Contract, Price

# A quote is met when the legs agree to this share of their size: a few dozen roundings.
_TOLERANCE = 2e-14
# At an end of its range a quote cannot make up for the roundings left in the quotes before it.
_TOLERANCE_AT_END = 1e-12
_MAX_STEPS = 300
_MAX_SWEEPS = 30


@dataclass(frozen=True)
class UnreachableQuote:
    """A quote that no hazard rate meets, given the name's shorter quotes."""

    name: int
    quote: int
    too_low: bool
    """Whether it would need a negative hazard rate, which is an arbitrage."""
    lowest: Price
    """The quoted contract if the name cannot default after the quote before."""
    highest: Price
    """The same at its dearest: as a rule, if the name defaults at once."""


class BootstrapError(EngineError):
    """Some names have no curve. `failures` has the first unreachable quote of each."""

    def __init__(self, failures: Sequence[UnreachableQuote]) -> None:
        super().__init__(failures)
        self.failures = tuple(failures)

    def __str__(self) -> str:
        return "; ".join(
            f"quote {failure.quote} of name {failure.name} is "
            f"{'too low' if failure.too_low else 'too high'} for any hazard rate"
            for failure in self.failures
        )


class _Strip(NamedTuple):
    """The quoted contracts in order of maturity, with their intervals laid end to end."""

    intervals: Intervals
    bounds: Indices
    """Contract k has the intervals from `bounds[k]` up to `bounds[k + 1]`."""
    own_starts: Indices
    """The first of them to which hazard rate k applies."""
    certain_annuities: Array


def bootstrap(
    schedules: Sequence[Schedule],
    *,
    coupons: ArrayLike,
    upfronts: ArrayLike = 0.0,
    recoveries: ArrayLike,
    discount: DiscountCurve,
) -> SurvivalCurves:
    """Return curves that have a node at each schedule's maturity, and reprice every quote.

    `coupons` and `upfronts` are fractions, with a row for each name and a column for each
    schedule; the schedules may come in any order. A par spread is a coupon with no upfront.
    """
    coupons = np.atleast_2d(finite_array(coupons, "coupons"))
    require(coupons.shape[1:] == (len(schedules),), "each name needs a coupon for each schedule")
    require(coupons.size > 0, "a curve needs a quote")
    require(coupons >= 0, "coupons must not be negative")
    upfronts = finite_array(upfronts, "upfronts", coupons.shape)
    recoveries = finite_array(recoveries, "recoveries", coupons.shape[:1])
    require((recoveries >= 0) & (recoveries <= 1), "recoveries must be 0 to 1")

    order = np.argsort([schedule.protection_end for schedule in schedules])
    schedules = [schedules[k] for k in order]
    nodes = np.array([schedule.protection_end for schedule in schedules])
    require(np.diff(nodes) > 0, "quotes must have distinct maturities")
    coupons = coupons.take(order, axis=1)
    values = upfronts.take(order, axis=1) * discount.factor([s.settlement for s in schedules])

    hazards, met = _fit_curves(_strip(schedules, discount, nodes), coupons, values, 1 - recoveries)

    def explain(name: int, k: int) -> UnreachableQuote:
        def price_at(hazard: float) -> Price:
            trial = np.where(np.arange(len(nodes)) == k, hazard, hazards[name])
            return price_cds(
                Contract(coupon=float(coupons[name, k])),
                curve=SurvivalCurves.from_hazards(nodes, trial),
                recovery=float(recoveries[name]),
                schedule=schedules[k],
                discount=discount,
            )

        lowest, highest = price_at(0.0), price_at(INSTANT_HAZARD)
        too_low = bool(values[name, k] < lowest.value)
        if not too_low and (discount.forwards < 0).any():
            highest = max(highest, _peak(price_at), key=lambda price: price.value)
        return UnreachableQuote(name, int(order[k]), too_low, lowest, highest)

    if failed := np.flatnonzero(met < len(nodes)).tolist():
        raise BootstrapError([explain(name, met[name]) for name in failed])
    return SurvivalCurves.from_hazards(nodes, hazards)


def _peak(price_at: Callable[[float], Price]) -> Price:
    """Return the dearest price at a finite hazard rate.

    Under negative rates a later payment is worth more, so instant default need not be the dearest.
    """
    coarse = max(range(-3, 9), key=lambda log: price_at(math.exp(log)).value)
    best = minimize_scalar(
        lambda log: -price_at(math.exp(log)).value, bounds=(coarse - 1, coarse + 1)
    )
    return price_at(math.exp(best.x))


def _strip(schedules: Sequence[Schedule], discount: DiscountCurve, nodes: Array) -> _Strip:
    cuts = [cut_into_intervals(schedule, discount, nodes[:-1]) for schedule in schedules]
    bounds = np.cumsum([0, *map(len, cuts)])
    return _Strip(
        intervals=np.concatenate(cuts, dtype=cuts[0].dtype),
        bounds=bounds,
        own_starts=bounds[:-1] + [cut["segment"].searchsorted(k) for k, cut in enumerate(cuts)],
        certain_annuities=np.array([certain_annuity(s, discount) for s in schedules]),
    )


@kernel
def _fit_curves(
    strip: _Strip, coupons: Array, values: Array, severities: Array
) -> tuple[Array, Indices]:
    """Return the hazard rates, and how many of each name's quotes they meet."""
    names, quotes = coupons.shape
    hazards = np.zeros((names, quotes))
    met = np.zeros(names, np.int64)
    # A contract that matures on a Saturday has its last coupon observed on Sunday, so it feels a
    # day of the next hazard rate. Then no quote is judged until a sweep finds nothing to change.
    overlaps = False
    for k in range(quotes):
        overlaps |= strip.intervals[strip.bounds[k + 1] - 1]["segment"] > k
    for name in range(names):
        row = hazards[name]
        for sweep in range(_MAX_SWEEPS):
            met[name], settled = quotes, True
            for k in range(quotes):
                before = row[k]
                if sweep == 0 and k > 0:
                    row[k] = row[k - 1]
                quote = coupons[name, k], values[name, k], severities[name]
                found = _fit_quote(strip, k, row, *quote)
                if not found and row[k] > 0:
                    # The search may have begun past a peak (see `_peak`); from 0 it cannot.
                    row[k] = 0.0
                    found = _fit_quote(strip, k, row, *quote)
                settled &= row[k] == before
                if not found:
                    met[name] = min(met[name], k)
            if settled or not overlaps:
                break
        else:
            # The sweeps never settled. That day matters so much only under a hazard rate that all
            # but means instant default, so its quote is the one out of reach.
            met[name] = min(met[name], row.argmax())
    return hazards, met


@kernel
def _fit_quote(
    strip: _Strip, k: int, hazards: Array, coupon: float, value: float, severity: float
) -> bool:
    """Move `hazards[k]` until contract k is worth `value`, by secant steps inside a bracket.

    Return False, leaving it at 0 or at `INSTANT_HAZARD`, if the quote lies beyond that end.
    """
    earlier = strip.intervals[strip.bounds[k] : strip.own_starts[k]]
    own = strip.intervals[strip.own_starts[k] : strip.bounds[k + 1]]
    earlier_default, earlier_premium, risky_discount = integrate_legs(earlier, hazards, 1.0)
    certain = strip.certain_annuities[k]

    low, high = -1.0, np.inf  # neither end has been tried
    previous = previous_error = np.nan
    for _ in range(_MAX_STEPS):
        hazard = hazards[k]
        default_leg, premium_leg, _end = integrate_legs(own, hazards, risky_discount)
        protection = severity * (earlier_default + default_leg)
        premium = earlier_premium + premium_leg
        error = protection - coupon * (premium + certain) - value
        size = protection + coupon * (premium + abs(certain)) + 1e-280
        if abs(error) <= _TOLERANCE * size:
            return True
        if hazard == (0.0 if error > 0 else INSTANT_HAZARD):
            return bool(abs(error) <= _TOLERANCE_AT_END * size)
        low, high = (low, hazard) if error > 0 else (hazard, high)

        if np.isnan(previous):
            # The credit triangle: protection is worth about severity × hazard × annuity.
            step = hazard - error / (severity * premium_leg)
        else:
            step = hazard - error * (hazard - previous) / (error - previous_error)
        # Growth is rationed so as not to leap past the root to where the value no longer moves.
        ceiling = min(high, 4 * hazard + 1)
        if not max(low, 0.0) < step < ceiling:
            step = 0.0 if low < 0 else ceiling if high == np.inf else (low + high) / 2
        previous, previous_error = hazard, error
        hazards[k] = min(step, INSTANT_HAZARD)
    return False
