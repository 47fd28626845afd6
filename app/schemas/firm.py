"""Firms for the structural routes: what describes one, and what is returned for it."""

from typing import Annotated, Literal

from pydantic import Field

from app.schemas.base import Fraction, Id, Input, Money, Rate, Result, fraction, omitted_if_none
from app.schemas.time import Term

Volatility = Annotated[float, Field(ge=1e-12, le=10), fraction("above 0, from 1e-12 to 10")]


class Firm(Input):
    """A firm with one zero-coupon debt."""

    id: Id | None = None
    """The caller's label, returned with the result."""
    model: Literal["merton"] = "merton"
    """The structural model. Under `merton`, the firm defaults only when its debt falls due."""
    debt: Money
    """Money: the face value due at maturity."""
    maturity: Term
    """When the debt falls due: years, a tenor, or with a valuation date a date."""
    payout_rate: Fraction = 0.0
    """The fraction of assets paid to shareholders a year, continuously. This is not the dividend
    yield, but that yield times equity over assets."""
    drift: Rate | None = None
    """The assets' real-world expected return before payouts, as a fraction a year. It adds the
    real-world figures to the result, and changes no value."""


class FirmByAssets(Firm):
    """A firm whose assets are known."""

    asset_value: Money
    """Money: the market value of the firm's assets."""
    asset_volatility: Volatility
    """The volatility of the assets, as a fraction a year: 0.2 is 20%."""


class FirmByEquity(Firm):
    """A firm whose assets are to be inferred from its shares."""

    equity_value: Money
    """Money: the market value of all its shares."""
    equity_volatility: Volatility
    """The volatility of its shares, as a fraction a year: 0.4 is 40%."""


class ValuedFirm(Result):
    """Figures are risk-neutral unless named otherwise."""

    id: Id | None = omitted_if_none()
    """The caller's label, if one was sent."""
    asset_value: float
    """Money: the value of the assets, which equity and debt add up to."""
    asset_volatility: float
    """A fraction a year."""
    equity_value: float
    """Money: a call on the assets, plus the payouts up to maturity."""
    debt_value: float
    """Money: the market value of the debt."""
    default_probability: float
    """The probability that assets are below the debt at maturity, Φ(−d₂)."""
    distance_to_default: float
    """d₂, in standard deviations."""
    credit_spread_bp: float
    """The debt's continuously compounded yield less the rate, in basis points a year."""
    hazard_rate: float
    """The flat rate that gives the same default probability, as a fraction a year."""
    expected_recovery: float
    """Expected assets at maturity given default, as a fraction of the debt's face value."""
    equity_volatility: float
    """Instantaneous, as a fraction a year."""
    leverage: float
    """The debt's face value as a fraction of assets."""
    real_world_default_probability: float | None = omitted_if_none()
    """The default probability under `drift`. Absent without one."""
    real_world_distance_to_default: float | None = omitted_if_none()
    """The distance to default under `drift`, in standard deviations. Absent without one."""


class UnfittedFirm(Result):
    """A firm that could not be calibrated. The others in its list keep their results."""

    id: Id | None = omitted_if_none()
    """The caller's label, if one was sent."""
    asset_value: None
    """Null, in place of money."""
    asset_volatility: None
    """Null, in place of a fraction a year."""
    reason: str
    """Why there is no fit."""
