from enum import StrEnum


class JobsId(StrEnum):
    """The ids of the Jobs page's components."""

    POLL = "jobs-poll"
    HEADING = "jobs-heading"
    HEALTH = "jobs-health"
    LIST = "jobs-list"
    LISTED = "jobs-listed"
    PROGRESS = "jobs-progress"
