"""A room full of browsers that follow one job is sent one drawing, not one each."""

import json
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from cachetools import LRUCache, cached
from plotly.io.json import to_json_plotly

FRESH_SECONDS = 0.2  # less than any poll's interval, so a lone browser is always up to date


@dataclass
class Drawing:
    stamp: Any = None
    content: Any = None
    drawn_at: float = -float("inf")
    lock: threading.Lock = field(default_factory=threading.Lock)

    def latest(self, stamp: Any, draw: Callable[[], Any]) -> tuple[Any, Any]:
        """The content for this stamp, or that of a moment ago, with the stamp that it bears."""
        with self.lock:
            if stamp != self.stamp and time.monotonic() - self.drawn_at > FRESH_SECONDS:
                # Plain JSON is much quicker than components to send again.
                self.content = json.loads(to_json_plotly(draw()))
                self.stamp, self.drawn_at = stamp, time.monotonic()
            return self.stamp, self.content


@cached(LRUCache(64), lock=threading.Lock())
def drawing_for(_audience: str) -> Drawing:
    return Drawing()
