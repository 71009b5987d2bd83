from enum import StrEnum
from typing import Any


class ScenariosId(StrEnum):
    """The ids of the Scenarios page's components."""

    TITLE = "scenarios-title"
    LEAD = "scenarios-lead"
    POLL = "scenarios-poll"
    SET = "scenarios-set"
    TILES = "scenarios-tiles"
    FINDINGS = "scenarios-findings"
    EXPORT = "scenarios-export"
    DROP = "scenarios-drop"
    FILES = "scenarios-files"
    FILE_LIST = "scenarios-file-list"
    ANSWER = "scenarios-answer"
    REMOVE = "scenarios-remove"
    SERIES = "scenarios-series"
    FORM = "scenarios-form"
    MAPPING = "scenarios-mapping"
    FIRST_YEAR = "scenarios-first-year"
    LAST_YEAR = "scenarios-last-year"
    PER_YEAR = "scenarios-per-year"
    CALIBRATE = "scenarios-calibrate"
    REQUEST = "scenarios-request"
    FITS_POLL = "scenarios-fits-poll"
    FITS = "scenarios-fits"
    CHOICE = "scenarios-choice"
    ADOPT = "scenarios-adopt"
    OWN_DROP = "scenarios-own-drop"
    OWN_OPTIONS = "scenarios-own-options"
    OWN_ANSWER = "scenarios-own-answer"
    OWN_PREVIEW = "scenarios-own-preview"
    OWN_VIEWS = "scenarios-own-views"
    OWN_USE = "scenarios-own-use"
    OWN_REMOVE = "scenarios-own-remove"

    def of(self, name: Any) -> dict[str, Any]:
        """The id of one of several components of this type."""
        return {"type": self.value, "name": name}
