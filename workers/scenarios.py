"""The job that validates or calibrates a study's scenarios, in a single cached step."""

from workers.paths import Found, PathsJob


class ScenariosJob(PathsJob[Found]):
    """A one-step job that the Jobs page lists as work on scenarios."""

    kind = "scenarios"
