"""The Decision page's components."""

from enum import StrEnum


class Id(StrEnum):
    POLL = "decision-poll"
    STATUS = "decision-status"
    TITLE = "decision-title"
    LEAD = "decision-lead"
    EXPORT = "decision-export"
    TILES = "decision-tiles"
    MAP = "decision-map"
    MAP_TITLE = "decision-map-title"
    MAP_KEY = "decision-map-key"
    LAYER = "decision-layer"
    LIMITS = "decision-limits"
    NOISE = "decision-noise"
    EXTEND = "decision-extend"
    SLIDER = "decision-slider"
    SLIDER_TITLE = "decision-slider-title"
    RULES = "decision-rules"
    CASE = "decision-case"
    CASE_BOX = "decision-case-box"
    CASE_POLL = "decision-case-poll"
    TO_CASE = "decision-to-case"
    IN_FORCE = "decision-in-force"
    WHY_TITLE = "decision-why-title"
    WHY = "decision-why"
