"""Waiting for another thread or process."""

import time

PATIENCE = 60  # seconds


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found
