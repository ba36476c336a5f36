"""Numba kernels: cached on disk, and compiled where a user can see it and cancel it."""

import os
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from numba.core import config, event
from numba.core.caching import FunctionCache

from ..monitor import Monitor

COMPILING = "compiling, first run only"


def kernel(function: Callable[..., Any]) -> Any:
    """Numba caches beside the source, or else in the user's cache folder. Where neither can be
    written, a private temporary folder serves, and failing that there is no cache."""
    compiled: Any = numba.njit(nogil=True, error_model="numpy")(function)
    try:
        compiled._cache = _ForgivingCache(function)
    except RuntimeError:
        if folder := _private_folder():
            config.CACHE_DIR = folder  # pyright: ignore[reportAttributeAccessIssue]
            compiled._cache = _ForgivingCache(function)
    return compiled


class _ForgivingCache(FunctionCache):
    """A cache file that is damaged, unreadable or on a full disk costs time, not the result."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # noqa: BLE001 - unpickling a damaged file can raise anything
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def helper(function: Callable[..., Any]) -> Any:
    """A function that only kernels call, cached as a part of them. It allocates nothing, so it
    goes without the counting of references to its arrays, which would cost more than its work."""
    settings: Any = {"nogil": True, "error_model": "numpy", "_nrt": False, "forceinline": True}
    return numba.njit(**settings)(function)


def _private_folder() -> str | None:
    user = os.getuid() if hasattr(os, "getuid") else 0
    try:
        folder = os.path.join(tempfile.gettempdir(), f"popterm-numba-{user}")
        os.makedirs(folder, mode=0o700, exist_ok=True)
        return folder if os.lstat(folder).st_uid == user and os.access(folder, os.W_OK) else None
    except OSError:
        return None


class _Watch(event.Listener):
    compiling = False

    def on_start(self, event: Any) -> None:
        self.compiling = True

    def on_end(self, event: Any) -> None:
        pass


def prepare(function: Any, arguments: tuple[Any, ...], monitor: Monitor) -> None:
    """Load or compile a kernel for these arguments. A cancelled compilation goes on by itself."""
    types = tuple(map(numba.typeof, arguments))
    if types in function.overloads:
        return
    watch = _Watch()

    def load() -> None:
        with event.install_listener("numba:compile", watch):
            function.compile(types)

    worker = threading.Thread(target=load, daemon=True)
    worker.start()
    while worker.is_alive():
        monitor.step(0, COMPILING if watch.compiling else "")
        worker.join(0.05)
