"""Merton (1974): a firm defaults if its assets are below its debt when that falls due.

Assets are lognormal and pay `payout_rate` to shareholders on the way, so equity is a call on the
assets plus those payouts, and equity and debt add up to the assets.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize.elementwise import find_root
from scipy.special import log_ndtr, ndtr

from engine.errors import InvalidInputError, require
from engine.numerics.arrays import Array, Mask, finite_array
from engine.numerics.normal import log_mills_fall

# A fit must give back the equity and its volatility to this relative error.
_FIT_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False)
class MertonValues:
    """An entry for each firm. Probabilities are risk-neutral unless named otherwise."""

    equity_value: Array
    debt_value: Array
    default_probability: Array
    distance_to_default: Array
    credit_spread: Array
    """The debt's continuously compounded yield over the rate."""
    hazard_rate: Array
    """The flat rate that gives the same default probability."""
    expected_recovery: Array
    """Assets at maturity over debt, given default."""
    equity_volatility: Array
    leverage: Array
    """The debt's face value over assets."""
    real_world_default_probability: Array
    real_world_distance_to_default: Array


@dataclass(frozen=True, eq=False)
class MertonFit:
    """An entry for each firm; NaN where `fitted` is False, as floats cannot hold the answer."""

    asset_value: Array
    asset_volatility: Array
    fitted: Mask


def value_merton(
    *,
    asset_value: ArrayLike,
    asset_volatility: ArrayLike,
    debt: ArrayLike,
    maturity: ArrayLike,
    rate: ArrayLike,
    payout_rate: ArrayLike = 0.0,
    drift: ArrayLike | None = None,
) -> MertonValues:
    """Value whole arrays of firms.

    `debt` is the face value due in `maturity` years. `drift` is the assets' real-world expected
    return before payouts; by default the rate.
    """
    assets, volatility, debt, maturity, rate, payout = _checked(
        asset_value, asset_volatility, debt, maturity, rate, payout_rate
    )
    drift = rate if drift is None else finite_array(drift, "drift", rate.shape)
    deviation = volatility * np.sqrt(maturity)
    log_forward = np.log(assets / debt) + (rate - payout) * maturity  # over the debt
    d2 = log_forward / deviation - deviation / 2
    d1 = d2 + deviation

    # Assets × φ(d₁) equals debt × φ(d₂), so the two terms of an option are in the proportion of
    # their Mills ratios. Built on those, no quantity underflows or cancels.
    log_recovery = log_mills_fall(-d2, deviation)
    expected_loss = ndtr(-d2) * -np.expm1(log_recovery)
    log_repaid = np.where(
        expected_loss < 0.5,
        np.log1p(-np.minimum(expected_loss, 0.5)),
        np.logaddexp(log_ndtr(d2), log_ndtr(-d2) + log_recovery),
    )

    # Equity is assets × (paid_out + call_delta × (1 − the strike's share of the call)).
    paid_out = -np.expm1(-payout * maturity)
    call_delta = np.exp(-payout * maturity) * ndtr(d1)
    unlevered = -np.expm1(log_mills_fall(d1, deviation))
    delta, equity_share = paid_out + call_delta, paid_out + call_delta * unlevered
    # With no payouts the delta cancels, which keeps the ratio when both underflow.
    gearing = np.where(paid_out > 0, delta, 1) / np.where(paid_out > 0, equity_share, unlevered)

    real_world_d2 = d2 + (drift - rate) * maturity / deviation
    return MertonValues(
        equity_value=assets * equity_share,
        debt_value=debt * np.exp(log_repaid - rate * maturity),
        default_probability=ndtr(-d2),
        distance_to_default=d2,
        credit_spread=np.abs(log_repaid) / maturity,
        hazard_rate=np.abs(log_ndtr(d2)) / maturity,
        expected_recovery=np.exp(log_recovery),
        equity_volatility=volatility * gearing,
        leverage=debt / assets,
        real_world_default_probability=ndtr(-real_world_d2),
        real_world_distance_to_default=real_world_d2,
    )


def calibrate_merton(
    *,
    equity_value: ArrayLike,
    equity_volatility: ArrayLike,
    debt: ArrayLike,
    maturity: ArrayLike,
    rate: ArrayLike,
    payout_rate: ArrayLike = 0.0,
) -> MertonFit:
    """Find the asset value and volatility that give each firm's equity value and volatility.

    Given d₂, the two equations yield assets and volatility in closed form, so one unknown is left.
    Money enters only as equity over discounted debt, so its unit cannot matter.
    """
    equity, equity_volatility, debt, maturity, rate, payout = _checked(
        equity_value, equity_volatility, debt, maturity, rate, payout_rate
    )
    riskless_debt = debt * np.exp(-rate * maturity)
    cover = equity / riskless_debt
    equity_deviation = equity_volatility * np.sqrt(maturity)
    payouts = payout * maturity

    # Assets lie between equity and equity plus riskless debt, and their volatility between that of
    # riskless debt and that of none. The corners of that box bound d₂.
    least_deviation = equity_deviation * cover / (1 + cover)
    log_low, log_high = np.log(cover) - payouts, np.log1p(cover) - payouts
    low = log_low / np.where(log_low < 0, least_deviation, equity_deviation) - equity_deviation / 2
    high = log_high / np.where(log_high < 0, equity_deviation, least_deviation)
    # A safe firm's root is at a corner, so the margins keep rounding from hiding it.
    bracket = low - 1 - 1e-6 * np.abs(low), high + 1 + 1e-6 * np.abs(high)

    # Trial points far from the root may overflow. Only the check below decides what is returned.
    with np.errstate(all="ignore"):
        found = find_root(
            _mismatch,
            (np.arcsinh(bracket[0]), np.arcsinh(bracket[1])),
            args=(cover, equity_deviation, payouts),
            tolerances={"xatol": 1e-15},
        )
        log_assets, deviation = _assets_given(np.sinh(found.x), cover, equity_deviation, payouts)
        assets, volatility = riskless_debt * np.exp(log_assets), deviation / np.sqrt(maturity)
        fitted = np.isfinite(assets) & (assets > 0) & (volatility > 0)
        check = value_merton(
            asset_value=assets[fitted],
            asset_volatility=volatility[fitted],
            debt=debt[fitted],
            maturity=maturity[fitted],
            rate=rate[fitted],
            payout_rate=payout[fitted],
        )
        fitted[fitted] = (np.abs(check.equity_value / equity[fitted] - 1) < _FIT_TOLERANCE) & (
            np.abs(check.equity_volatility / equity_volatility[fitted] - 1) < _FIT_TOLERANCE
        )
    return MertonFit(np.where(fitted, assets, np.nan), np.where(fitted, volatility, np.nan), fitted)


def _assets_given(
    d2: Array, cover: Array, equity_deviation: Array, payouts: Array
) -> tuple[Array, Array]:
    """Return the log of assets over riskless debt, and σ√T, that fit the equity at this d₂."""
    exposure = cover + ndtr(d2)  # assets × equity's delta, over riskless debt
    deviation = equity_deviation * cover / exposure
    log_delta = np.logaddexp(np.log(-np.expm1(-payouts)), log_ndtr(d2 + deviation) - payouts)
    return np.log(exposure) - log_delta, deviation


def _mismatch(squashed: Array, cover: Array, equity_deviation: Array, payouts: Array) -> Array:
    """Compare a trial d₂ with the one that it implies.

    Both are squashed by arcsinh: a bank's bracket is thousands wide, and its root near 2.
    """
    log_assets, deviation = _assets_given(np.sinh(squashed), cover, equity_deviation, payouts)
    return np.arcsinh((log_assets - payouts) / deviation - deviation / 2) - squashed


def _checked(*fields: ArrayLike) -> list[Array]:
    """Broadcast a value, a volatility, debt, maturity, rate and payout rate against each other."""
    names = "value", "volatility", "debt", "maturity", "rate", "payout_rate"
    arrays = [finite_array(field, name) for field, name in zip(fields, names, strict=True)]
    for array, name in zip(arrays[:4], names, strict=False):
        require(array > 0, f"a firm's {name} must be positive")
    require(arrays[5] >= 0, "a firm's payout_rate must not be negative")
    try:
        return list(np.broadcast_arrays(*arrays))
    except ValueError:
        raise InvalidInputError("each field needs one value, or one for each firm") from None
