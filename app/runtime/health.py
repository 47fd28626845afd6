"""Liveness, readiness, and the warm-up that lies between them."""

import gc
import json
import logging
from concurrent.futures import Future
from typing import Literal

from fastapi import APIRouter, Request, Response

from app.problems import Problem, RequestError
from app.routes import ROUTES
from app.runtime.http import problem_response
from app.schemas.base import Result

router = APIRouter(tags=["Service"])


class Health(Result):
    """The answer to a probe."""

    status: Literal["ok"]
    """Always `ok`; anything else is an error response."""


def warm_up() -> None:
    """Run every example, which compiles or loads every kernel."""
    try:
        for route in ROUTES:
            for example in route.examples.values():
                route.answer(json.dumps(example).encode())
    except Exception:
        logging.getLogger(__name__).exception("The warm-up failed, so /readyz will not say yes.")
        raise
    # A request makes thousands of short-lived objects. Left alone, they set off collections that
    # walk everything the compiler has loaded.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)


@router.get("/healthz", operation_id="check_health", summary="Check that the service is alive")
async def check_health() -> Health:
    """Answers as soon as the service listens, and while it prices."""
    return Health(status="ok")


@router.get(
    "/readyz",
    operation_id="check_readiness",
    summary="Check that the kernels are warm",
    response_model=Health,
    responses={503: {"model": Problem, "description": "The kernels are not warm yet."}},
)
async def check_readiness(request: Request) -> Health | Response:
    """A request sent before this says yes is answered too, but waits for the kernels."""
    warming: Future[None] = request.app.state.warming
    if warming.done() and warming.exception() is None:
        return Health(status="ok")
    detail = "the warm-up failed; see the log" if warming.done() else "the kernels are compiling"
    return problem_response(RequestError.at("", detail, "not_ready", 503), {"Retry-After": "1"})
