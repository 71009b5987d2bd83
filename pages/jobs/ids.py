"""The Jobs page's components."""

from enum import StrEnum


class JobsId(StrEnum):
    POLL = "jobs-poll"
    HEADING = "jobs-heading"
    HEALTH = "jobs-health"
    LIST = "jobs-list"
    LISTED = "jobs-listed"
    PROGRESS = "jobs-progress"
