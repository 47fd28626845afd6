"""Time simulated tranches against NumPy and a basket against FinancePy, and weigh a long run."""

import argparse
import json
from contextlib import closing
from datetime import date
from http.client import HTTPConnection
from itertools import pairwise

import numpy as np

import engine
from benchmarks import plain_simulation
from benchmarks.job import median_seconds
from benchmarks.racing import print_heading, race, running_peers
from benchmarks.service import megabytes, post, running_service

PATHS, BASKET_PATHS, RATE, CORRELATION = 100_000, 20_000, 0.04, 0.3
HAZARDS = np.random.default_rng(0).lognormal(np.log(0.01), 0.8, 125)
STRIKES = list(pairwise((0, 0.03, 0.07, 0.1, 0.15, 0.3, 1)))
MATRIX = engine.MatrixCopula(CORRELATION + (1 - CORRELATION) * np.eye(10))
BASKET_METHOD = engine.MonteCarlo(paths=BASKET_PATHS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python that has FinancePy")
    setup = {
        "hazards": HAZARDS[:10].tolist(),
        "correlation": CORRELATION,
        "rate": RATE,
        "paths": BASKET_PATHS,
    }
    with running_service() as (port, _), running_peers(parser.parse_args().peers, setup) as ask:
        # The first calls give the numbers to compare, and are not timed, as they may compile.
        spreads, theirs = _tranches(1), _plain()
        basket, financepy = _basket(), ask("basket")["result"]
        exact = _basket(engine.GaussianCopula(CORRELATION), "exact").par_spread
        print(f"{PATHS:,} paths of 125 names; {BASKET_PATHS:,} of a ten-name basket\n")
        print_heading()
        for title, run in [
            ("Tranches, on one thread", lambda: _tranches(1)),
            ("Tranches, on two threads", lambda: _tranches(2)),
            ("Tranches, over HTTP", lambda: _over_http(port, PATHS)),
        ]:
            race(
                title,
                lambda run=run: median_seconds(run, 5),
                "Plain NumPy",
                lambda: median_seconds(_plain, 1),
            )
        race(
            "Basket from a matrix, on one thread",
            lambda: median_seconds(_basket, 20),
            "FinancePy",
            lambda: ask("basket")["seconds"],
        )

        gaps = [
            (price.par_spread - other) / price.simulated.errors["par_spread"]
            for price, other in zip(spreads, theirs, strict=True)
        ]
        widest = np.abs(gaps).max() / np.sqrt(2)
        print(f"\nThe baseline's spreads differ by at most {widest:.1f} standard errors.")
        error = 1e4 * basket.simulated.errors["par_spread"]
        print(
            f"The basket is at {1e4 * basket.par_spread:.1f} ± {error:.1f} bp, "
            f"FinancePy's at {1e4 * financepy:.1f}, and the exact one at {1e4 * exact:.1f}."
        )
    _weigh()


def _tranches(threads: int) -> list:
    return engine.price_tranches(
        engine.Pool(engine.SurvivalCurves.flat(HAZARDS)),
        [engine.Tranche(*pair) for pair in STRIKES],
        copula=engine.GaussianCopula(CORRELATION),
        schedule=engine.TextbookTime().schedule(5),
        discount=engine.DiscountCurve.flat(RATE),
        method=engine.MonteCarlo(paths=PATHS, threads=threads),
    )


def _plain() -> list[float]:
    return plain_simulation.par_spreads(
        HAZARDS, STRIKES, correlation=CORRELATION, recovery=0.4, rate=RATE, years=5, paths=PATHS
    )


def _basket(copula: object = MATRIX, method: object = BASKET_METHOD) -> object:
    return engine.price_baskets(
        engine.Pool(engine.SurvivalCurves.flat(HAZARDS[:10])),
        [1],
        copula=copula,
        schedule=engine.MarketTime(date(2026, 3, 20)).schedule(date(2031, 3, 20)),
        discount=engine.DiscountCurve.flat(RATE),
        method=method,
    ).prices[0]


def _over_http(port: int, paths: int) -> None:
    job = {
        "portfolio": {"names": [{"credit": {"hazard_rate": hazard}} for hazard in HAZARDS]},
        "tranches": [{"attachment": low, "detachment": high} for low, high in STRIKES],
        "copula": {"type": "gaussian", "correlation": CORRELATION},
        "method": {"type": "monte_carlo", "paths": paths},
        "discount": {"rate": RATE},
        "maturity": 5,
    }
    with closing(HTTPConnection("127.0.0.1", port)) as connection:
        post(connection, json.dumps(job).encode())


def _weigh() -> None:
    """Print how far ten million paths raise a fresh service's peak memory. This needs Linux."""
    with running_service() as (port, process):
        idle = megabytes(process)
        seconds = median_seconds(lambda: _over_http(port, 10_000_000), 1)
        rise = megabytes(process, "VmHWM") - idle
        print(
            f"Ten million paths take {seconds:.1f} s, "
            f"and at most {rise:.0f} MB above {idle:.0f} idle.\n"
        )


if __name__ == "__main__":
    main()
