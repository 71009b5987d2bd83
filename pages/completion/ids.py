from enum import StrEnum


class CompletionId(StrEnum):
    """The ids of the Completion page's components."""

    POLL = "completion-poll"
    TITLE = "completion-title"
    LEAD = "completion-lead"
    MAP = "completion-map"
    MAP_KEY = "completion-map-key"
    NEXT = "completion-next"
    NEXT_COUNT = "completion-next-count"
    NEXT_FILE = "completion-next-file"
    INDICATOR = "completion-indicator"
    METHODS_TITLE = "completion-methods-title"
    METHODS = "completion-methods"
    PROFILE = "completion-profile"
    PROFILE_NOTE = "completion-profile-note"
    AXIS = "completion-axis"
    FIRST = "completion-first"
    FIRST_COUNT = "completion-first-count"
    FIRST_FILE = "completion-first-file"
