"""Giving memory back, so that one large request does not leave the process large."""

import ctypes
import sys
from typing import Any

# Only glibc keeps what is freed, and only it has this.
_TRIM: Any = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None


def release_memory() -> None:
    if _TRIM is not None:
        _TRIM(0)
