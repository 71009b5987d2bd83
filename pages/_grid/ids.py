"""Components that both pages have."""

from enum import StrEnum


class Shared(StrEnum):
    CANCEL = "grid-cancel"
    RESUME = "grid-resume"
    COMMANDED = "grid-commanded"
    PLANE = "grid-plane"
    WEIGHT = "grid-weight"
