"""How kernels are compiled, and how their blocks share the cores."""

import hashlib
import inspect
import io
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import IndexDataCacheFile
from numpy.typing import DTypeLike

from alm_engine.common.problems import InputError
from alm_engine.common.storage import sealed, unsealed, write_whole

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")
Result = TypeVar("Result")

# No fastmath: it would let a scenario's result depend on its place in a vector register.
# NumPy's error model drops the zero-division test that stops loops from vectorising.
_OPTIONS = {"nogil": True, "error_model": "numpy"}
_CACHE_LINE = 64  # bytes
_pools = threading.local()


def step(function: Function) -> Function:
    """Compile a part of a kernel. It must allocate nothing, as it has no reference counting."""
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(**_OPTIONS, **options)(function)


def kernel(function: Function) -> Function:
    """Compile a kernel's entry point, and keep it on disk."""
    # Numba watches this function's file alone; a name that follows the whole folder makes it
    # notice a changed step too.
    sources = sorted(Path(inspect.getfile(function)).parent.glob("*.py"))
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources))
    function.__qualname__ += f"_{digest.hexdigest()[:12]}"
    compiled = numba.njit(**_OPTIONS, _nrt=False)(function)
    if compiled is not function:  # under NUMBA_DISABLE_JIT it is
        with suppress(RuntimeError):  # no folder can be written: each process compiles for itself
            compiled.enable_caching()
            compiled._cache._cache_file.__class__ = _SealedKernelFiles
    return compiled


class _SealedKernelFiles(IndexDataCacheFile):
    """Numba's index and machine code. A damaged file counts as absent, and is written again.

    Numba would run whatever it finds. It stops reading before a seal, which comes last.
    """

    def save(self, key: Any, data: Any) -> None:
        with suppress(InputError):  # a full disk only costs compiling again next time
            super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        # A new index reuses file names, so after a failed save it may name other code.
        saved_key, data = super().load(key) or (None, None)
        return data if saved_key == key else None

    def _load_index(self) -> Any:
        return super()._load_index() if self._is_sound(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if self._is_sound(self._data_path(name)) else None

    def _is_sound(self, path: str) -> bool:
        with suppress(OSError):
            return unsealed(Path(path).read_bytes(), numba.__version__) is not None
        return False

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        yield (stream := io.BytesIO())
        write_whole({Path(path): sealed(stream.getvalue(), numba.__version__)})


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike = float) -> np.ndarray:
    """Return zeros that start on a cache line, so that vectors load and store faster."""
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
    """Return `work` of each item, in order, using threads. `work` must not call this again."""
    return list(_pool(thread_count(), os.getpid()).map(work, items))
