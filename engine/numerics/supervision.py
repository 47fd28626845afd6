"""How a caller keeps long work in hand: it hears estimates, can stop the work, and can spread it.

With no supervisor the engine takes as long as it needs. None of this changes a result.
"""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")


class Supervisor:
    """Its methods are called on the thread that does the work, and stop it by raising."""

    def checkpoint(self) -> None:
        """Called every few milliseconds, as a rule."""

    def forecast(self, seconds: float, advice: str) -> None:
        """Called before each large step. `advice` says how to ask for less."""

    def in_order(
        self, work: Callable[[int], Result], count: int, threads: int
    ) -> Generator[Result, None, None]:
        """Yield each index's result, with only a few under way at once."""
        if threads == 1 or count == 1:
            yield from map(work, range(count))
            return
        running: deque[Future[Result]] = deque()
        pool = ThreadPoolExecutor(threads, thread_name_prefix="simulation")
        try:
            for index in range(count):
                running.append(pool.submit(work, index))
                if len(running) > 2 * threads:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            pool.shutdown(cancel_futures=True)


_NOBODY = Supervisor()
_SUPERVISOR = ContextVar("supervisor", default=_NOBODY)
_REPEATS = ContextVar("repeats", default=(1.0, ""))


@contextmanager
def supervised(by: Supervisor) -> Iterator[None]:
    token = _SUPERVISOR.set(by)
    try:
        yield
    finally:
        _SUPERVISOR.reset(token)


def supervisor() -> Supervisor:
    return _SUPERVISOR.get()


def checkpoint() -> None:
    _SUPERVISOR.get().checkpoint()


def forecast(seconds: float, advice: str) -> None:
    """The seconds are those of one core of the machine in docs/performance.md.

    They come from sizes alone, so a job has the same forecast on any machine and under any load.
    """
    repeats, more_advice = _REPEATS.get()
    _SUPERVISOR.get().forecast(seconds * repeats, more_advice + advice)


@contextmanager
def repeating(times: float, advice: str = "") -> Iterator[None]:
    """Say that work like that in the block will be done so many times in all."""
    repeats, more_advice = _REPEATS.get()
    token = _REPEATS.set((repeats * times, more_advice + (advice and f"{advice}; or ")))
    try:
        yield
    finally:
        _REPEATS.reset(token)
