"""A room full of browsers that follow one job is sent one drawing, not one each."""

import threading
import time
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from cachetools import LRUCache, cached
from flask import Response, after_this_request
from plotly.io.json import to_json_plotly

FRESH_SECONDS = 0.2  # less than any poll's interval, so a lone browser is always up to date


@dataclass
class Drawing:
    stamp: Any = None
    outputs: Sequence[str] = ()  # in JSON
    drawn_at: float = -float("inf")
    lock: threading.Lock = field(default_factory=threading.Lock)

    def latest(self, stamp: Any, draw: Callable[[], Sequence[Any]]) -> tuple[Any, Sequence[str]]:
        """The outputs for this stamp, or those of a moment ago, with the stamp that they bear."""
        with self.lock:
            if stamp != self.stamp and time.monotonic() - self.drawn_at > FRESH_SECONDS:
                self.outputs = [to_json_plotly(each) for each in draw()]
                self.stamp, self.drawn_at = stamp, time.monotonic()
            return self.stamp, self.outputs


@cached(LRUCache(64), lock=threading.Lock())
def drawing_for(_audience: str) -> Drawing:
    return Drawing()


def stand_ins(outputs: Sequence[str]) -> list[str]:
    """Values that become these JSON texts in the answer, which spares encoding them again."""
    mark = uuid.uuid4().hex

    @after_this_request
    def fill(response: Any) -> Response:
        start, *gaps = response.get_data(as_text=True).split(f'"{mark}')
        parts = (gap.partition('"') for gap in gaps)
        response.set_data(start + "".join(outputs[int(n)] + rest for n, _quote, rest in parts))
        return response

    return [f"{mark}{place}" for place in range(len(outputs))]
