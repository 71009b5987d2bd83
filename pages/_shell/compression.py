"""Smaller answers, for visitors who come through a network."""

import gzip
from functools import lru_cache

from flask import Response, request

SMALLEST_BYTES = 2048
LIBRARIES = "/_dash-component-suites/"


def compressed(response: Response) -> Response:
    if response.direct_passthrough or (response.content_length or 0) < SMALLEST_BYTES:
        return response
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        content = response.get_data()
        library = request.path.startswith(LIBRARIES)
        response.set_data(_library(content) if library else gzip.compress(content, 1))
        response.content_encoding = "gzip"
    return response


@lru_cache(maxsize=64)
def _library(content: bytes) -> bytes:
    return gzip.compress(content, 6)
