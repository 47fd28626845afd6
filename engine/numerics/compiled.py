"""Compilation of kernels, and the folder where their machine code is kept."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels are serial and release the GIL, so that callers choose the threads: numba's own
# `parallel=True` aborts the process when two threads enter it. Of the fast-math flags only fused
# multiply-add is on, which leaves infinities and the order of sums alone.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def _cache_folder() -> Path | None:
    """Return a writable folder that belongs to this very version of the engine, if there is one.

    Numba checks only a kernel's own file for changes, and would keep a stale copy of one that it
    calls in another file. A hash of all the sources rules that out.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    try:
        root = os.environ.get("TRANCHERY_CACHE_DIR") or (
            Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "tranchery"
        )
        folder = Path(root) / digest.hexdigest()[:16]
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError) as error:
        logging.getLogger(__name__).warning(
            "Kernels will compile at every start (%s). Set TRANCHERY_CACHE_DIR to a writable "
            "folder to keep them.",
            error,
        )
        return None
    return folder


_CACHE = _cache_folder()


def kernel(function: Function) -> Function:
    """Compile a function on its first call, and keep the machine code for later processes."""
    return _cached(function, _OPTIONS)


def brief_kernel(function: Function) -> Function:
    """As `kernel`, but it keeps the GIL, which would take longer to win back than it runs for."""
    return _cached(function, _OPTIONS | {"nogil": False})


def summing_kernel(function: Function) -> Function:
    """As `kernel`, but free to add in any order, so that a sum runs in vector lanes."""
    return _cached(function, _OPTIONS | {"fastmath": {"contract", "reassoc"}})


def _cached(function: Function, options: dict[str, Any]) -> Function:
    compiled = numba.njit(**options)(function)
    if _CACHE is not None:
        # Numba's setting is global, and the caller may have kernels of their own.
        theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_CACHE)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = theirs
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """Compile a helper into each kernel that calls it, so that the call costs nothing."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))
