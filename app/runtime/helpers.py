"""Processes that take a long batch's items. Most of an item is Python, which threads cannot share.

Run as a module, this is such a process. It ends when its parent closes the pipe, or dies.
"""

import asyncio
import os
import pickle
import signal
import subprocess
import sys
from collections import deque
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import IO, cast

from app.runtime.logs import log_as_json
from app.runtime.outcome import Outcome, answer_item, crash
from app.runtime.warming import tune_interpreter
from app.runtime.watch import Watch
from app.settings import Settings

# With a second item waiting in it, a helper never idles while an answer is on its way.
ITEMS_AT_ONCE = 2


class _Helper:
    """Two threads move its messages. All else happens on the event loop."""

    def __init__(self, settings: Settings) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        # It must import what its parent did, wherever that was found.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        self._loop, self._outbox, self._sent = asyncio.get_running_loop(), SimpleQueue[object](), 0
        self.waiting: deque[asyncio.Future[Outcome | None]] = deque()
        self.is_ready = self.has_ended = False
        self._outbox.put(settings.model_copy(update={"threads": 1, "api_keys": []}))
        for move in (self._write, self._read):
            Thread(target=move, daemon=True).start()

    async def answer(self, path: str, body: bytes) -> Outcome | None:
        outcome: asyncio.Future[Outcome | None] = self._loop.create_future()
        self.waiting.append(outcome)
        number = self._sent = self._sent + 1
        self._outbox.put((number, path, body))
        try:
            return await outcome
        except asyncio.CancelledError:
            self._outbox.put(number)
            raise

    def close(self) -> None:
        self._process.kill()
        self._process.wait()

    def _write(self) -> None:
        with suppress(OSError), cast(IO[bytes], self._process.stdin) as pipe:
            for message in iter(self._outbox.get, None):
                pickle.dump(message, pipe)
                pipe.flush()

    def _read(self) -> None:
        # The loop may have closed, and then nobody is waiting.
        with suppress(RuntimeError), cast(IO[bytes], self._process.stdout) as pipe:
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    self._loop.call_soon_threadsafe(self._hear, pickle.load(pipe))
            self._outbox.put(None)
            self._loop.call_soon_threadsafe(self._end)

    def _hear(self, outcome: Outcome | None) -> None:
        if not (self.is_ready or self.has_ended):
            self.is_ready = True
        elif not (waiter := self.waiting.popleft()).done():
            waiter.set_result(outcome)

    def _end(self) -> None:
        self.is_ready, self.has_ended = False, True
        self.close()
        # The item at work may be what killed it, so only those behind it are tried elsewhere.
        if self.waiting:
            self._hear(Outcome.of(crash("A batch process died at work.")))
        while self.waiting:
            self._hear(None)


class Helpers:
    """They take seconds to start, and until one is ready the items run on threads."""

    def __init__(self, settings: Settings) -> None:
        usual = settings.threads if settings.threads > 1 else 0
        self.size = usual if settings.batch_processes is None else settings.batch_processes
        self._settings, self._all = settings, list[_Helper]()

    def start(self) -> None:
        self._all = [helper for helper in self._all if not helper.has_ended]
        self._all += [_Helper(self._settings) for _ in range(self.size - len(self._all))]

    def close(self) -> None:
        while self._all:
            self._all.pop().close()

    async def answer(self, path: str, body: bytes) -> Outcome | None:
        """Return None if no helper can take it. Cancelling this stops the work."""
        free = [each for each in self._all if each.is_ready and len(each.waiting) < ITEMS_AT_ONCE]
        if not free:
            return None
        return await min(free, key=lambda helper: len(helper.waiting)).answer(path, body)


def _serve() -> None:
    # A signal to the whole group is for the service, which lets its batches finish.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    inbox, outbox, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    settings: Settings = pickle.load(inbox)
    log_as_json(settings.log_level)
    items: SimpleQueue[tuple[str, bytes, Watch]] = SimpleQueue()

    def listen() -> None:
        """A message is an item, or the number of one that is no longer wanted."""
        watches: dict[int, Watch] = {}
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                match pickle.load(inbox):
                    case number, path, body:
                        watches[number] = Watch(settings)
                        watches.pop(number - ITEMS_AT_ONCE, None)
                        items.put((path, body, watches[number]))
                    case number if number in watches:
                        watches[number].stop()
        os._exit(0)

    Thread(target=listen, daemon=True).start()
    tune_interpreter()
    outcome = None  # the first message says only that it is ready
    while True:
        pickle.dump(outcome, outbox)
        outbox.flush()
        outcome = answer_item(*items.get())


if __name__ == "__main__":
    _serve()
