from enum import StrEnum


class Shell(StrEnum):
    """The ids of the components around every page."""

    LOCATION = "shell-location"
    RELOAD = "shell-reload"
    ROUTE = "shell-route"
    VIEW = "shell-view"
    STUDY = "shell-study"
    COPY_LINK = "shell-copy-link"
    NAVIGATION = "shell-navigation"
    PAGE = "shell-page"
    TITLE = "shell-title"
    NOTIFICATIONS = "shell-notifications"
    DOWNLOAD = "shell-download"
    UNSAVED = "shell-unsaved"
    VERSION_POLL = "shell-version-poll"
    OUTDATED = "shell-outdated"
    REFRESH = "shell-refresh"
    RESET = "shell-reset"
    SAVE = "shell-save"
    SAVING = "shell-saving"
    POLL_NOW = "shell-poll-now"
    JOB_COMMAND = "shell-job-command"
    JOB_IDS = "shell-job-ids"
    EDITING = "shell-editing"
