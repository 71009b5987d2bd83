"""Components that both pages have."""

from enum import StrEnum


class Shared(StrEnum):
    PIN_CELL = "grid-pin-cell"
    PIN_TARGET = "grid-pin-target"
    PLANE = "grid-plane"
    WEIGHT = "grid-weight"
    MORE_SCENARIOS = "grid-more-scenarios"
