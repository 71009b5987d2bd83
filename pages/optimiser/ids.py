from enum import StrEnum


class OptimiserId(StrEnum):
    """The ids of the Optimiser page's components."""

    PAGE = "optimiser"
    POLL = "optimiser-poll"
    FRAME = "optimiser-frame"
    EDITS = "optimiser-edits"
    EDITED = "optimiser-edited"
    CLICKED = "optimiser-clicked"

    FINDING = "optimiser-finding"
    RUN = "optimiser-run"
    STEP = "optimiser-step"
    UNDO = "optimiser-undo"
    FINISH = "optimiser-finish"
    STATUS = "optimiser-status"
    PROBLEM = "optimiser-problem"

    WELCOME = "optimiser-welcome"
    FIRST = "optimiser-first"
    STARTING_POINT = "optimiser-starting-point"
    CHART_AREA = "optimiser-chart-area"
    CHART = "optimiser-chart"
    KIND = "optimiser-kind"
    DRAG = "optimiser-drag"
    ACROSS = "optimiser-across"
    UP = "optimiser-up"
    DEEP = "optimiser-deep"
    HINT = "optimiser-hint"

    CRITERIA = "optimiser-criteria"
    CONSTRAINTS = "optimiser-constraints"
    IN_FORCE = "optimiser-in-force"
    EXTRA = "optimiser-extra"
    SAVE_SETTINGS = "optimiser-save-settings"

    DETAILS = "optimiser-details"
    INSPECTOR = "optimiser-inspector"
    PREVIOUS = "optimiser-previous"
    NEXT = "optimiser-next"
    PIN = "optimiser-pin"
    AIM = "optimiser-aim"
    PINS = "optimiser-pins"
    WEIGHTS = "optimiser-weights"
    HISTORY = "optimiser-history"
    VOLUME = "optimiser-volume"
    VOLUME_TITLE = "optimiser-volume-title"
    STEPS = "optimiser-steps"
    RESTART = "optimiser-restart"
    CONFIRM_RESTART = "optimiser-confirm-restart"
    SAVE_LOG = "optimiser-save-log"
    LOAD_LOG = "optimiser-load-log"

    OUTCOME = "optimiser-outcome"
    WIDTH = "optimiser-width"
    LIMITS = "optimiser-limits"
    TRUST = "optimiser-trust"
    EXPORT = "optimiser-export"
    SAVE_FRONT = "optimiser-save-front"

    OPEN_SETTINGS = "optimiser-open-settings"
    SETTINGS = "optimiser-settings"
    FORM = "optimiser-form"
    FORM_SHOWN = "optimiser-form-shown"
    FORM_FAULTS = "optimiser-form-faults"
    APPLY = "optimiser-apply"
    REVERT = "optimiser-revert"

    OPEN_SHOCK = "optimiser-open-shock"
    SHOCK = "optimiser-shock"
    SHOCK_PRESET = "optimiser-shock-preset"
    SHOCK_OWN = "optimiser-shock-own"
    SHOCK_INDICATOR = "optimiser-shock-indicator"
    SHOCK_FAULTS = "optimiser-shock-faults"
    ADD_SHOCK = "optimiser-add-shock"


class Many(StrEnum):
    """The `type` of components that come in any number, each with a `key`."""

    CONTROL = "optimiser-control"  # its value is the same in every browser
    EASE = "optimiser-ease"
    BACK_TO = "optimiser-back-to"
    UNPIN = "optimiser-unpin"
    FIELD = "optimiser-field"
    SHOCK_FIELD = "optimiser-shock-field"

    def id(self, key: object) -> dict[str, object]:
        """The id of the one that has this key."""
        return {"type": self.value, "key": key}
