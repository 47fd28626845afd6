"""Making a process ready to price quickly."""

import gc
import json
import logging
import sys

from app.routes import ROUTES
from app.runtime.memory import release_memory
from app.runtime.watch import Watch


def warm_up(watch: Watch) -> None:
    """Run every example, which compiles or loads every kernel."""
    try:
        for route in ROUTES:
            for example in route.examples.values():
                with watch.keeping():
                    route.answer(json.dumps(example).encode())
    except Exception:
        if not watch.stopped:
            log = logging.getLogger(__name__)
            log.exception("The warm-up failed, so /readyz will not say yes.")
        raise
    tune_interpreter()


def tune_interpreter() -> None:
    # A request makes thousands of short-lived objects. Left alone, they set off collections that
    # walk everything the compiler has loaded.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)
    # A thread waits this long for the interpreter after each kernel, if another has it.
    sys.setswitchinterval(0.001)
    release_memory()
