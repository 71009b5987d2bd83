"""Slowing down whoever guesses passwords."""

import threading
import time
from collections.abc import Callable

WINDOW_SECONDS = 300
MOST_BY_NAME = 5
MOST_BY_ADDRESS = 50  # a whole office, or everyone behind a proxy, may share one


class Throttle:
    """Counts attempts to sign in from their start, so guesses sent at once gain nothing."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._attempts: list[tuple[float, str, str]] = []  # when, name, address; oldest first

    def attempt(self, name: str, address: str) -> float:
        """Count an attempt. Return zero if it may go ahead, or else the seconds to wait."""
        with self._lock:
            now = self._clock()
            self._attempts = [each for each in self._attempts if each[0] > now - WINDOW_SECONDS]
            by_name = [when for when, whose, _where in self._attempts if whose == name]
            by_address = [when for when, _whose, where in self._attempts if where == address]
            counts = (by_name, MOST_BY_NAME), (by_address, MOST_BY_ADDRESS)
            if oldest := [times[0] for times, most in counts if len(times) >= most]:
                return max(oldest) + WINDOW_SECONDS - now
            self._attempts.append((now, name, address))
            return 0

    def forgive(self, name: str, address: str) -> None:
        """Forget the attempts at this name from this address, after a right password."""
        with self._lock:
            self._attempts = [each for each in self._attempts if each[1:] != (name, address)]
