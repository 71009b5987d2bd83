from enum import StrEnum


class StudyId(StrEnum):
    """The ids of the Study page's components."""

    OPENED = "study-opened"  # the saved study and version that the address names
    DESK = "study-desk"  # the same, with this browser's name and the draft in the address
    CHANGED = "study-changed"  # moves at every edit
    REDRAW = "study-redraw"  # moves when the open tab must be built again
    TYPED = "study-typed"  # the field that last applied
    TITLE = "study-title"
    LEAD = "study-lead"
    ACTIONS = "study-actions"
    NOTICES = "study-notices"
    TABS = "study-tabs"
    PANEL = "study-panel"
    FAULTS = "study-faults"  # causes by setting, and counts by tab and section
    FORM = "study-form"
    SECTION = "study-section"  # the one last open among the assumptions
    SECTION_TABS = "study-section-tabs"
    DIALOG = "study-dialog"
    PURPOSE = "study-purpose"  # of the dialog: to save or to discard
    REVIEW = "study-review"
    CHOICES = "study-choices"
    COMMENT = "study-comment"
    ARCHIVE = "study-archive"
    ARCHIVE_FAULT = "study-archive-fault"
    IMPORT = "study-import"  # the file being checked, and the answers given so far
    IMPORT_DIALOG = "study-import-dialog"
    IMPORT_BODY = "study-import-body"
    EDITED = "study-edited"  # the table, file and rows open in the editor
    EDITOR = "study-editor"
    EDITOR_DIALOG = "study-editor-dialog"
    EDITOR_ROWS = "study-editor-rows"
    NEW_AXIS = "study-new-axis"
    PILOT = "study-pilot"
    PILOT_ASKED = "study-pilot-asked"
    PILOT_POLL = "study-pilot-poll"
    GRID_SIZE = "study-grid-size"


class Tab(StrEnum):
    """The page's tabs."""

    OVERVIEW = "overview"
    DATA = "data"
    ASSUMPTIONS = "assumptions"
    GRID = "grid"
    HISTORY = "history"
    LIBRARY = "library"
