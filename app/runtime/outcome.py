"""How any piece of work ends: in a status and some JSON, and never in an exception."""

import logging
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from app.problems import RequestError
from app.routes import ROUTES
from app.runtime.watch import Watch

Result = TypeVar("Result")

BY_PATH = {route.path: route for route in ROUTES}


class Outcome(NamedTuple):
    status: int
    text: str

    @classmethod
    def of(cls, answer: "str | Outcome | RequestError") -> "Outcome":
        if isinstance(answer, RequestError):
            return cls(answer.status, answer.problem().model_dump_json())
        return cls(200, answer) if isinstance(answer, str) else answer


def attempt(work: Callable[[], Result], watch: Watch) -> Result | RequestError:
    try:
        with watch.keeping():
            return work()
    except RequestError as error:
        # Its traceback would keep all of the request alive until the collector next ran.
        return RequestError(error.code, error.faults, error.status)
    except MemoryError:
        detail = "the service has not the memory for this; split the request"
        return RequestError.at("", detail, "limit_exceeded")
    except Exception:
        return crash()


def answer_item(path: str, body: bytes, watch: Watch) -> Outcome:
    """What a helper process or a cluster's worker does with an item of a batch."""
    return Outcome.of(attempt(lambda: BY_PATH[path].answer(body), watch))


def crash(message: str = "A request failed.") -> RequestError:
    """Log any exception that is being handled, and tell the caller nothing of it."""
    logging.getLogger(__name__).exception(message)
    detail = "the service failed, through no fault of the request; its log has the cause"
    return RequestError.at("", detail, "internal_error", 500)
