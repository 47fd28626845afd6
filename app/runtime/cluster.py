"""Dask distributed, for a batch's items and a simulation's chunks. It is imported only if set."""

import math
import pickle
import time
from collections import deque
from collections.abc import Callable, Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from importlib.metadata import version
from threading import Event, Lock, Thread
from typing import Any, TypeVar

import cloudpickle
import distributed

from app.problems import RequestError
from app.runtime.outcome import Outcome, answer_item
from app.runtime.watch import Watch
from app.settings import Settings
from engine.numerics.supervision import checkpoint

Result = TypeVar("Result")

_RELEASE = version("tranchery")
_POLL_SECONDS = 0.2
# A chunk is a few milliseconds, and so is Dask's own work on a task.
_CHUNKS_A_TASK = 64


class Cluster:
    """Its methods block, so they are for threads. Dask runs a lost worker's tasks again."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings.model_copy(update={"threads": 1, "api_keys": []})
        self._timeout = settings.dask_timeout_seconds
        self._client: Any = None
        self._lock, self._looking, self._seen = Lock(), Thread(), -math.inf
        self._silence = f"did not answer within {self._timeout:g} seconds"
        self._found: int | str = self._silence
        """The workers' threads at the last look, or why there are none."""

    def close(self) -> None:
        if client := self._client:
            self._client = None
            with suppress(Exception):
                client.close(timeout=1)

    def threads(self) -> int:
        """Return how many the workers have, or refuse. One look serves everyone for a second."""
        with self._lock:
            if time.monotonic() > self._seen + 1:
                # Dask's timeouts do not cover a peer that connects and then says nothing.
                if not self._looking.is_alive():
                    self._found, self._looking = (
                        self._silence,
                        Thread(target=self._look, daemon=True),
                    )
                    self._looking.start()
                self._looking.join(self._timeout)
                self._seen = time.monotonic()
            if isinstance(found := self._found, str):
                raise _unavailable(found)
            return found

    def _look(self) -> None:
        end = time.monotonic() + self._timeout
        try:
            if self._client is None or self._client.status != "running":
                self.close()
                address = self._settings.dask_scheduler
                self._client = distributed.Client(
                    address, timeout=self._timeout, set_as_default=False
                )
            while not (workers := self._client.nthreads()):
                self._found = f"has had no worker for {self._timeout:g} seconds"
                if time.monotonic() > end:
                    return
                time.sleep(_POLL_SECONDS)
            self._found = sum(workers.values())
        # A connection can fail in the ways of sockets, TLS, Tornado and Dask itself.
        except Exception:
            self.close()

    def answer(self, path: str, body: bytes) -> Outcome:
        # Someone is waiting for a lone simulation, so its chunks go before a batch's items.
        outcome: Outcome = self._result(
            self._submit(_answer, path, body, self._settings, priority=-1)
        )
        return outcome

    def in_order(self, work: Callable[[int], Result], count: int) -> Generator[Result, None, None]:
        ahead = 2 * self.threads()
        size = min(_CHUNKS_A_TASK, math.ceil(count / ahead))
        # As a task, and not scattered data, the work can be had again if its worker dies.
        shared = self._submit(bytes, cloudpickle.dumps(work))
        running: deque[Any] = deque()
        try:
            for start in range(0, count, size):
                running.append(self._submit(_chunks, shared, start, min(start + size, count)))
                if len(running) > ahead:
                    yield from self._result(running.popleft())
            while running:
                yield from self._result(running.popleft())
        finally:
            for task in (shared, *running):
                task.release()

    def _submit(self, function: Callable[..., Any], *arguments: Any, priority: int = 0) -> Any:
        self.threads()
        try:
            return self._client.submit(
                _in_release, _RELEASE, function, *arguments, pure=False, priority=priority
            )
        except Exception as error:
            raise _unavailable("was lost") from error

    def _result(self, task: Any) -> Any:
        ended = Event()
        try:
            task.add_done_callback(lambda _: ended.set())
            while True:
                checkpoint()
                if ended.wait(_POLL_SECONDS):
                    # Its worker may die before it is fetched, and then it is run again. Dask raises
                    # the second of these if it arrives just as the time is up.
                    with suppress(TimeoutError, UnboundLocalError):
                        return task.result(timeout=self._timeout)
                self.threads()
        except distributed.KilledWorker as error:
            raise _unavailable("lost every worker that tried this") from error
        except _OtherReleaseError as error:
            raise _unavailable(f"has a worker of release {error}, not {_RELEASE}") from error
        except RequestError:
            raise
        except Exception as error:
            # A client that has closed fails in many ways. Anything else is the task's own bug.
            if task.client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise _unavailable("was lost") from error
        finally:
            task.release()


def _unavailable(why: str) -> RequestError:
    detail = f"the Dask scheduler of TRANCHERY_DASK_SCHEDULER {why}; tell the service's operator"
    return RequestError.at("", detail, "cluster_unavailable", 503)


# The rest runs on the workers.


class _OtherReleaseError(Exception):
    pass


def _in_release(release: str, function: Callable[..., Result], *arguments: Any) -> Result:
    if release != _RELEASE:
        raise _OtherReleaseError(_RELEASE)
    return function(*arguments)


def _chunks(work: bytes, start: int, end: int) -> list[Any]:
    return list(map(pickle.loads(work), range(start, end)))


def _answer(path: str, body: bytes, settings: Settings) -> Outcome:
    return answer_item(path, body, _WorkerWatch(settings))


class _WorkerWatch(Watch):
    """Dask does not interrupt a task that is no longer wanted, but it does mark it."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        worker = distributed.get_worker()
        self._task = worker.state.tasks[worker.get_current_task()]

    def checkpoint(self) -> None:
        if self._task.state == "cancelled":
            self.stop()
        super().checkpoint()
