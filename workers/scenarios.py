"""The job that validates or calibrates a study's scenarios, in a single cached step."""

from workers.paths import Found, PathsJob


class ScenariosJob(PathsJob[Found]):
    kind = "scenarios"
