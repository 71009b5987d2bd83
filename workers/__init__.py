"""Long work as jobs: sequenced here, computed by a back end, and cached by content.

jobs = Jobs.open()
job = jobs.grid(study)
job.wait()
job.confirmed(study).limits
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from workers.backend import Health
    from workers.evaluation import EvaluationJob
    from workers.grid import GridJob
    from workers.job import Job, Progress
    from workers.jobs import Jobs
    from workers.search import SearchJob
    from workers.search_results import Event, SearchOutcome
    from workers.trial import TrialJob

__all__ = [
    "EvaluationJob",
    "Event",
    "GridJob",
    "Health",
    "Job",
    "Jobs",
    "Progress",
    "SearchJob",
    "SearchOutcome",
    "TrialJob",
]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `alm --help` does not load the engine.
    if name in __all__:
        for module in ("backend", "job", "evaluation", "grid", "search_results", "search", "jobs"):
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
    raise AttributeError(name)
