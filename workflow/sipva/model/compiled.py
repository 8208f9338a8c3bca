"""How kernels are compiled, and where their machine code is kept."""

import fcntl
import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from sipva.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])

# All of fastmath but the promises of no NaN and no infinity: -inf marks a forbidden point.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}
_KERNELS_ONLY = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@cache
def cache_folder() -> Path:
    """A writable folder named for the source of every kernel.

    numba checks only a function's own file, so it would keep a stale copy of a callee.
    """
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"sipva.model.compiled" in source or path.stem in ("units", "parameters"):
            digest.update(source)
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("SIPVA_CACHE") or home / "sipva") / digest.hexdigest()[:16]


@contextmanager
def compile_lock() -> Iterator[None]:
    """Let one process compile at a time; simultaneous cold starts corrupt numba's index."""
    path = cache_folder() / "lock"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    except OSError as error:
        raise InputError(
            f"Compiled code cannot be kept in {path.parent} ({error.strerror}); "
            "set SIPVA_CACHE to a folder that you can write to."
        ) from error
    with open(path, "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _compile(function: Function, **options: Any) -> Function:
    # numba reads the setting at decoration, so other users of numba are left alone.
    settings: Any = numba.config
    previous, settings.CACHE_DIR = settings.CACHE_DIR, str(cache_folder())
    try:
        jit = numba.njit(fastmath=_FAST_MATH, error_model="numpy", **options)
        return cast(Function, jit(function))
    finally:
        settings.CACHE_DIR = previous


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _compile(function, cache=True, nogil=True)


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It cannot allocate, so it counts no references."""
    return _compile(function, **_KERNELS_ONLY)


def inner(function: Function) -> Function:
    """A helper that is copied into its callers, so that their loops vectorise."""
    return _compile(function, forceinline=True, **_KERNELS_ONLY)
