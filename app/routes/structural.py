"""`/v1/structural/value` and `/v1/structural/calibrate`."""

from collections.abc import Sequence
from itertools import compress
from typing import Annotated

import numpy as np
from pydantic import Field

from app import limits
from app.problems import Fault, RequestError
from app.routes.route import Route
from app.schemas.base import BP, Caveat, Rate, Result, Warnings
from app.schemas.firm import Firm, FirmByAssets, FirmByEquity, UnfittedFirm, ValuedFirm
from app.schemas.time import Dated, years_of
from engine import calibrate_merton, value_merton
from engine.market.conventions import MIN_YEARS
from engine.numerics.arrays import Array

_FIRMS = Field(min_length=1, max_length=limits.FIRMS)


class FirmsRequest(Dated):
    """Firms under one interest rate."""

    rate: Rate
    """The continuously compounded risk-free rate, as a fraction a year. It may be negative."""

    def maturities(self, firms: Sequence[Firm]) -> Array:
        pointer = "/firms/{}/maturity"
        years = np.array(years_of([firm.maturity for firm in firms], self.conventions(), pointer))
        detail = f"must be at least {MIN_YEARS:g} years away"
        if due := np.flatnonzero(years < MIN_YEARS).tolist():
            faults = [Fault(pointer=pointer.format(i), detail=detail) for i in due]
            raise RequestError("invalid_input", faults)
        return years


class ValueFirmsRequest(FirmsRequest):
    """Firms given by their assets."""

    firms: Annotated[list[FirmByAssets], _FIRMS]
    """The firms to value."""


class CalibrateFirmsRequest(FirmsRequest):
    """Firms given by their shares."""

    firms: Annotated[list[FirmByEquity], _FIRMS]
    """The firms to fit."""


class ValueFirmsResponse(Result):
    """Valued firms."""

    firms: list[ValuedFirm]
    """One for each firm, in the order sent."""
    warnings: Warnings


class CalibrateFirmsResponse(Result):
    """Fitted and valued firms."""

    firms: list[ValuedFirm | UnfittedFirm]
    """One for each firm, in the order sent."""
    warnings: Warnings


def value_firms(request: ValueFirmsRequest) -> ValueFirmsResponse:
    """Merton's model: equity is a call on the firm's assets, struck at its debt, plus whatever the
    assets pay out before then. Debt is the rest.
    """
    firms = request.firms
    valued = _valued(
        firms,
        assets=np.array([firm.asset_value for firm in firms]),
        volatilities=np.array([firm.asset_volatility for firm in firms]),
        maturities=request.maturities(firms),
        rate=request.rate,
    )
    return ValueFirmsResponse(firms=valued, warnings=[])


def calibrate_firms(request: CalibrateFirmsRequest) -> CalibrateFirmsResponse:
    """Finds the asset value and volatility at which Merton's model gives each firm's equity value
    and volatility, and values the firm there. Every fit is checked by repricing the equity.
    """
    firms, maturities = request.firms, request.maturities(request.firms)
    fit = calibrate_merton(
        equity_value=[firm.equity_value for firm in firms],
        equity_volatility=[firm.equity_volatility for firm in firms],
        debt=[firm.debt for firm in firms],
        maturity=maturities,
        rate=request.rate,
        payout_rate=[firm.payout_rate for firm in firms],
    )
    valued = iter(
        _valued(
            list(compress(firms, fit.fitted)),
            assets=fit.asset_value[fit.fitted],
            volatilities=fit.asset_volatility[fit.fitted],
            maturities=maturities[fit.fitted],
            rate=request.rate,
        )
    )
    warnings = []
    if failed := np.flatnonzero(~fit.fitted).tolist():
        detail = f"{len(failed)} of {len(firms)} firms had no fit; the first is /firms/{failed[0]}"
        warnings.append(Caveat(code="not_fitted", detail=detail))
    pairs = zip(firms, fit.fitted, strict=True)
    return CalibrateFirmsResponse(
        firms=[next(valued) if fitted else _unfitted(firm) for firm, fitted in pairs],
        warnings=warnings,
    )


def _valued(
    firms: Sequence[Firm], *, assets: Array, volatilities: Array, maturities: Array, rate: float
) -> list[ValuedFirm]:
    values = value_merton(
        asset_value=assets,
        asset_volatility=volatilities,
        debt=[firm.debt for firm in firms],
        maturity=maturities,
        rate=rate,
        payout_rate=[firm.payout_rate for firm in firms],
        drift=[rate if firm.drift is None else firm.drift for firm in firms],
    )
    columns = vars(values) | {"asset_value": assets, "asset_volatility": volatilities}
    columns["credit_spread_bp"] = columns.pop("credit_spread") / BP
    valued = []
    for firm, row in zip(firms, np.column_stack([*columns.values()]).tolist(), strict=True):
        fields = dict(zip(columns, row, strict=True))
        if firm.drift is None:
            del fields["real_world_default_probability"], fields["real_world_distance_to_default"]
        valued.append(ValuedFirm(id=firm.id, **fields))
    return valued


def _unfitted(firm: FirmByEquity) -> UnfittedFirm:
    reason = (
        "no asset value in double precision gives back this equity to 1e-8, as equity is "
        f"{firm.equity_value / firm.debt:.1e} of debt; check that both are in one money unit"
    )
    return UnfittedFirm(id=firm.id, asset_value=None, asset_volatility=None, reason=reason)


VALUE = Route(
    "/v1/structural/value",
    value_firms,
    tag="Firms",
    summary="Value firms from their assets",
    examples={
        "Two firms, one with payouts and a real-world drift": {
            "rate": 0.05,
            "firms": [
                {
                    "id": "A",
                    "asset_value": 150,
                    "asset_volatility": 0.2,
                    "debt": 100,
                    "maturity": 1,
                },
                {
                    "id": "B",
                    "asset_value": 140,
                    "asset_volatility": 0.25,
                    "debt": 100,
                    "maturity": 5,
                    "payout_rate": 0.02,
                    "drift": 0.09,
                },
            ],
        }
    },
)

CALIBRATE = Route(
    "/v1/structural/calibrate",
    calibrate_firms,
    tag="Firms",
    summary="Infer firms' assets from their shares",
    examples={
        "Hull's example": {
            "rate": 0.05,
            "firms": [{"equity_value": 3, "equity_volatility": 0.8, "debt": 10, "maturity": 1}],
        }
    },
)
