"""The back end that needs nothing installed: threads of this process."""

import queue
import threading
from concurrent.futures import Future
from functools import cache
from importlib import import_module

from workers.backend import Health
from workers.steps import Result, Step, StepError, perform, unexpected

# A step already spreads over every core, so grids take turns on one thread. Optimisers have
# threads of their own, and share the cores with a grid instead of waiting for it.
THREADS = {False: 1, True: 4}  # by whether the step is live

_compilations: list[object] = []  # under way in this process
_importing = threading.Lock()  # Numba does not survive a first import from two threads at once


class Embedded:
    """A `Backend` with one thread for grids, and a few for the steps that people watch."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._futures: dict[str, Future[Result]] = {}
        self._closed = False
        self._queues: dict[bool, queue.SimpleQueue[Step | None]] = {
            live: queue.SimpleQueue() for live in THREADS
        }
        for live, count in THREADS.items():
            for _thread in range(count):
                # Daemons, so that leaving never waits for the compiler.
                threading.Thread(target=self._serve, args=(live,), daemon=True).start()

    def submit(self, step: Step) -> Future[Result]:
        """Queue a step, unless an equal one is under way, and return its future."""
        with self._lock:
            if step.key not in self._futures:
                self._futures[step.key] = Future()
                self._queues[step.live].put(step)
            return self._futures[step.key]

    def health(self) -> Health:
        """Always ready; it also tells whether Numba is compiling."""
        return Health("embedded", compiling=bool(_compilations))

    def close(self) -> None:
        """Stop the threads once the steps in hand are done."""
        self._closed = True
        for live, count in THREADS.items():
            for _thread in range(count):
                self._queues[live].put(None)

    def _serve(self, live: bool) -> None:
        while (step := self._queues[live].get()) and not self._closed:
            try:
                with _importing:
                    _watch_compiler()
                result = perform(step)
            except Exception as error:  # a thread that died would leave its job waiting for ever
                failure = error if isinstance(error, StepError) else StepError(unexpected(error))
                self._taken(step).set_exception(failure)
            else:
                self._taken(step).set_result(result)

    def _taken(self, step: Step) -> Future[Result]:
        with self._lock:
            return self._futures.pop(step.key)


@cache
def _watch_compiler() -> None:
    """Follow Numba's compilations. Loading a kernel from disk is not one."""
    # The package first: another thread may be importing it, and a part alone would not wait.
    import_module("numba")
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, started: object) -> None:
            _compilations.append(started)

        def on_end(self, ended: object) -> None:
            del _compilations[-1:]

    event.register("numba:compile", Listener())
