from enum import StrEnum


class PrecisionId(StrEnum):
    """The ids of the Precision page's components."""

    POLL = "precision-poll"
    STATUS = "precision-status"
    TITLE = "precision-title"
    LEAD = "precision-lead"
    LIMITS = "precision-limits"
    FIGURE = "precision-figure"
    WANTED = "precision-wanted"
    COUNT_TITLE = "precision-count-title"
    COUNT_ACTION = "precision-count-action"
    CURVE = "precision-curve"
    MARGINS = "precision-margins"
    METHODS_TITLE = "precision-methods-title"
    METHODS = "precision-methods"
    TRIAL = "precision-trial"
    TRIAL_PROGRESS = "precision-trial-progress"
    MEASURE = "precision-measure"
    CANCEL = "precision-cancel"
    ADOPT = "precision-adopt"
