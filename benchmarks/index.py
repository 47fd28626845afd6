"""Time an index's tranches against FinancePy and QuantLib, and compare their numbers with ours."""

import random
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.in_engine import InEngine
from benchmarks.job import job_of, job_parser, median_seconds, read_job
from benchmarks.racing import Timer, print_heading, race, running_peers
from benchmarks.service import answer_to, running_service, seconds_over_http

REPEATS = 40


def main() -> None:
    parser = job_parser(__doc__)
    parser.add_argument("--peers", required=True, help="a Python that has FinancePy and QuantLib")
    parser.add_argument("--other", type=Path, help="a second pool, to price on the same terms")
    options = parser.parse_args()
    job = job_of(options)
    high = job | {"copula": {"type": "gaussian", "correlation": 0.9}}
    ours, chance = InEngine(job), random.Random(0)
    setup = {"job": job, "maturities": ours.maturities()}

    with running_service() as (port, _), running_peers(options.peers, setup) as ask:

        def over_http() -> float:
            return seconds_over_http(port, job, REPEATS, chance)

        def peer(task: str) -> Timer:
            return lambda: ask(task).get("seconds", np.nan)

        # The first calls give the numbers to compare, and are not timed, as they may compile.
        answer, financepy, quantlib = answer_to(port, job), ask("job"), ask("bootstrap")
        print(f"{options.portfolio.name}: {len(ours.names)} names as of {job['valuation_date']}\n")
        print_heading()
        race("Quotes to tranches, over HTTP", over_http, "FinancePy", peer("job"))
        race(
            "Tranches from curves, in the engine",
            lambda: median_seconds(ours.price, REPEATS),
            "FinancePy",
            peer("tranches"),
        )
        race(
            "Bootstrap, in the engine",
            lambda: median_seconds(ours.bootstrap, REPEATS),
            "QuantLib",
            peer("bootstrap"),
        )
        race(
            "Quotes to tranches, over HTTP",
            over_http,
            "Ours at ρ 0.9",
            lambda: seconds_over_http(port, high, REPEATS, chance),
        )
        if options.other:
            other = job | {"portfolio": read_job(options.other)["portfolio"]}
            race(
                "Quotes to tranches, over HTTP",
                over_http,
                options.other.stem[:13],
                lambda: seconds_over_http(port, other, REPEATS // 4, chance),
            )
    _print_differences(ours, answer, financepy, quantlib)


def _print_differences(ours: InEngine, answer: Any, financepy: Any, quantlib: Any) -> None:
    print(
        f"\n{'Tranche':<9}{'Ours, bp':>12}{'FinancePy':>12}{'Difference':>12}  Loss less converged"
    )
    peer_spreads = financepy.get("result", [np.nan] * len(ours.tranches))
    for tranche, peer, converged in zip(
        answer["tranches"], peer_spreads, ours.converged_losses(), strict=True
    ):
        strikes = f"{100 * tranche['attachment']:g}-{100 * tranche['detachment']:g}%"
        spread, error = tranche["par_spread_bp"], tranche["expected_loss"] - converged
        print(f"{strikes:<9}{spread:12.3f}{peer:12.3f}{spread - peer:12.3f}  {error:+.1e}")
    gap = np.abs(ours.default_probabilities() / quantlib.get("result", np.nan) - 1).max()
    print(f"\nDefault probabilities at maturity are within {gap:.1e} of QuantLib's, relatively.")
    for name, reply in [("FinancePy", financepy), ("QuantLib", quantlib)]:
        if "refusal" in reply:
            print(f"{name} refused the job, so its figures are nan: {reply['refusal']}")


if __name__ == "__main__":
    main()
