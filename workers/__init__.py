"""Long work as jobs: sequenced here, computed by a back end, and cached by content.

jobs = Jobs.open()
job = jobs.grid(study)
job.wait()
decide(job.grid, study.fund.indicators, job.estimates(), job.today(), scores, accept)
"""

from workers.backend import Health
from workers.evaluation import EvaluationJob, GridJob
from workers.job import Job, Progress
from workers.jobs import Jobs
from workers.outcome import Outcome
from workers.search import SearchJob
from workers.search_events import Event

__all__ = [
    "EvaluationJob",
    "Event",
    "GridJob",
    "Health",
    "Job",
    "Jobs",
    "Outcome",
    "Progress",
    "SearchJob",
]
