from enum import StrEnum


class Shared(StrEnum):
    """The ids of the grid's controls, which several pages have."""

    PIN_CELL = "grid-pin-cell"
    PIN_TARGET = "grid-pin-target"
    PLANE = "grid-plane"
    WEIGHT = "grid-weight"
    MORE_SCENARIOS = "grid-more-scenarios"
