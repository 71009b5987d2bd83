"""How kernels are compiled, and how their blocks share the cores."""

import hashlib
import inspect
import math
import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numpy.typing import DTypeLike

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# No fastmath: it would let a scenario's result depend on its place in a vector register.
# NumPy's error model drops the zero-division test that stops loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_CACHE_LINE = 64  # bytes
_pools = threading.local()


def step(function: Function) -> Function:
    """A part of a kernel. It allocates nothing, so it is spared reference counting."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Function) -> Function:
    """A kernel's entry point, kept on disk once compiled."""
    # Numba watches this function's file alone; a name that follows the whole folder makes it
    # notice a changed step too.
    sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    return numba.njit(**_OPTIONS, _nrt=False, cache=True)(function)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike = float) -> np.ndarray:
    """They start on a cache line: a vector that straddles two takes longer to load and store."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def thread_count() -> int:
    """`ALM_THREADS`, or else the cores that this process may use."""
    if (chosen := os.environ.get("ALM_THREADS", "")).isdigit():
        return max(1, int(chosen))
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _pool(threads: int, process: int) -> ThreadPoolExecutor:
    # One per calling thread, so that a quick call never queues behind another's long one.
    # Keyed by process because threads do not survive a fork.
    pool = ThreadPoolExecutor(threads, thread_name_prefix="kernel")  # starts no thread yet
    return vars(_pools).setdefault(f"{threads} {process}", pool)


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`work` on each item, in order. `work` must not call this function again."""
    return list(_pool(thread_count(), os.getpid()).map(work, items))
