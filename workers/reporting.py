"""A board pack from start to file, for the command line."""

from pathlib import Path

import typer

from alm_engine.common.i18n import _
from alm_engine.optimiser import SteeringLog
from alm_engine.reports.pack import board_pack
from alm_engine.reports.proposal import Proposal
from alm_engine.study import Study
from workers.adopting import front_proposal, zone_proposal
from workers.batch import OutputFolder, completed
from workers.grid import is_large
from workers.jobs import Jobs
from workers.terminal import follow


def write_report(
    study: Study, file: Path, patience: float, log: SteeringLog | None, tighter: bool
) -> None:
    """Write the board pack for the study's grid or, given a log, for the front it leads to."""
    output = OutputFolder(file.parent, study)
    with Jobs.open() as jobs:
        proposal = (
            _front(jobs, study, log, patience, tighter) if log else _zone(jobs, study, patience)
        )
        proposal = completed(jobs, proposal, patience, with_today=True)
    output.write(file.name, board_pack(proposal))
    typer.echo(_("The board pack is in {file}.").format(file=file), err=True)


def _zone(jobs: Jobs, study: Study, patience: float) -> Proposal:
    job = jobs.grid(study, until_firm=is_large(study))
    follow(job, _("Allocations"), patience)
    return zone_proposal(study, job.confirmed(study))


def _front(jobs: Jobs, study: Study, log: SteeringLog, patience: float, tighter: bool) -> Proposal:
    job = jobs.search(None, study)
    job.replay(log)
    follow(job, _("Generations"), patience)
    job.finish()
    follow(job, _("Confirming the front"), patience)
    assert job.outcome is not None
    return front_proposal(study, job.outcome, tighter)
