"""Processes that take a long batch's items. Most of an item is Python, which threads cannot share.

Run as a module, this is such a process. It ends when its parent closes the pipe, or dies.
"""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, cast

from app.runtime.logs import log_as_json
from app.runtime.outcome import Outcome, answer_item
from app.runtime.warming import tune_interpreter
from app.runtime.watch import Watch
from app.settings import Settings


class _Helper:
    def __init__(self, settings: Settings) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        # It must import what its parent did, wherever that was found.
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment)
        self._sending = threading.Lock()
        self.send(settings.model_copy(update={"threads": 1, "api_keys": []}))

    def send(self, message: object) -> None:
        # If it has died, `receive` finds that out.
        with self._sending, suppress(OSError, ValueError):
            pipe = cast(IO[bytes], self._process.stdin)
            pickle.dump(message, pipe)
            pipe.flush()

    def receive(self) -> object:
        return pickle.load(cast(IO[bytes], self._process.stdout))

    def has_died(self) -> bool:
        return self._process.poll() is not None

    def close(self) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass


class Helpers:
    """They take seconds to start, and until one is ready the items run on threads."""

    def __init__(self, settings: Settings) -> None:
        usual = settings.threads if settings.threads > 1 else 0
        self._size = usual if settings.batch_processes is None else settings.batch_processes
        self._settings, self._all = settings, set[_Helper]()
        self._idle: SimpleQueue[_Helper] = SimpleQueue()

    def start(self) -> None:
        for _ in range(self._size - len(self._all)):
            self._all.add(helper := _Helper(self._settings))
            threading.Thread(target=self._await_ready, args=[helper], daemon=True).start()

    def close(self) -> None:
        helpers, self._all, self._idle = self._all, set(), SimpleQueue()
        for helper in helpers:
            helper.close()

    def answer(self, path: str, body: bytes, watch: Watch) -> Outcome | None:
        """Return None if no helper is free."""
        idle = self._idle
        try:
            helper = idle.get_nowait()
        except Empty:
            return None
        if helper.has_died():
            self._dismiss(helper)
            return None
        helper.send((path, body))
        watch.on_stop = lambda: helper.send(None)
        try:
            outcome = cast(Outcome, helper.receive())
        except (EOFError, pickle.UnpicklingError):
            # This item may be what killed it, so it is not tried again in the service itself.
            self._dismiss(helper)
            raise
        finally:
            watch.on_stop = None
        idle.put(helper)
        return outcome

    def _dismiss(self, helper: _Helper) -> None:
        self._all.discard(helper)
        helper.close()

    def _await_ready(self, helper: _Helper) -> None:
        idle = self._idle
        try:
            helper.receive()
        except (EOFError, ValueError):
            if helper in self._all:
                logging.getLogger(__name__).error("A batch process failed to start.")
        else:
            idle.put(helper)


def _serve() -> None:
    # A signal to the whole group is for the service, which lets its batches finish.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    inbox, outbox, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    settings: Settings = pickle.load(inbox)
    log_as_json(settings.log_level)
    items: SimpleQueue[tuple[str, bytes, Watch]] = SimpleQueue()

    def listen() -> None:
        watch = Watch(settings)
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                if (item := pickle.load(inbox)) is None:
                    watch.stop()
                else:
                    items.put((item[0], item[1], watch := Watch(settings)))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    tune_interpreter()
    message: object = "ready"
    while True:
        pickle.dump(message, outbox)
        outbox.flush()
        message = answer_item(*items.get())


if __name__ == "__main__":
    _serve()
