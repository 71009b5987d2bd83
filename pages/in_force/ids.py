from enum import StrEnum


class InForceId(StrEnum):
    """The ids of the In force page's components."""

    POLL = "in-force-poll"
    WEIGHT = "in-force-weight"
    CHECK = "in-force-check"
    OWN = "in-force-own"
    VERDICT = "in-force-verdict"
    LIMITS = "in-force-limits"
    REPRODUCE = "in-force-reproduce"
    REPRODUCED = "in-force-reproduced"
