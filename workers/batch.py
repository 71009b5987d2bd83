"""One job from start to files, for the command line."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer

from alm_engine import reports
from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.storage import check_writable, write_whole
from alm_engine.errors import InputError
from alm_engine.optimiser import SteeringLog, check
from alm_engine.reports.balance import leading_figures, standing
from alm_engine.reports.proposal import Proposal
from alm_engine.shortcuts.completion import planning
from alm_engine.shortcuts.completion.planning import CompletedFund
from alm_engine.study import Study
from workers.adopting import front_proposal, zone_proposal
from workers.grid import is_large
from workers.job import Job
from workers.jobs import Jobs
from workers.keys import build
from workers.proposing import Proposing
from workers.terminal import follow

LIMIT_FILES = ("limits.json", "limits.xlsx")


def run_grid(
    study: Study, also: Sequence[str], folder: Path, patience: float, exact: bool | None = None
) -> None:
    """Run the grid and write its files. With no limits, keep the results and raise InputError."""
    if exact:
        study = study.changed(shortcut=study.settings.shortcut.changed(method="none"))
    output = OutputFolder(folder, study)
    with Jobs.open() as jobs, output.replacing("next.csv", *LIMIT_FILES) as files:
        job = jobs.grid(study, also, until_firm=is_large(study) if exact is None else not exact)
        follow(job, _("Allocations"), patience)
        decision = job.confirmed(study)
        if (progress := job.progress).done < len(job.grid):
            message = _(
                "The limits were firm after {done} of {total} allocations, so the others are "
                "estimated. To project them all, add --exact."
            )
            done, total = formatting.number(progress.done), formatting.number(len(job.grid))
            typer.echo(message.format(done=done, total=total), err=True)
        files["results.csv"] = reports.results_csv(decision, output.provenance)
        counts = {"allocations": len(job.grid), "estimated": int(decision.zone.estimated.sum())}
        files["run.json"] = output.run_json(jobs, job, **counts, reused=job.reused)
        if isinstance(fund := study.fund, CompletedFund) and decision.zone.estimated.any():
            files["next.csv"] = planning.next_runs_table(fund, decision)
            typer.echo(_("next.csv lists the allocations to run next in your model."), err=True)
        proposal = completed(jobs, zone_proposal(study, decision), patience)
        files |= output.limit_files(proposal)
    output.tell(proposal)


def run_search(
    study: Study, log: SteeringLog, folder: Path, patience: float, *, converge: bool, tighter: bool
) -> None:
    """Run a search and write its files; only the log and `run.json` if it finds no front."""
    check(study.settings.optimiser, study.fund)
    output = OutputFolder(folder, study)
    with Jobs.open() as jobs, output.replacing("front.csv", *LIMIT_FILES) as files:
        job = jobs.search(None, study)
        job.replay(log, carry_on=converge)
        follow(job, _("Generations"), patience)
        assert job.search is not None
        files["steering.json"] = job.search.log.to_json().encode()
        facts = {"generations": job.search.generation, "converged": job.search.converged}
        job.finish()
        try:
            follow(job, _("Confirming the front"), patience)
        finally:
            fresh_seed = job.outcome.fresh_seed if job.outcome else None
            files["run.json"] = output.run_json(jobs, job, **facts, fresh_seed=fresh_seed)
        outcome = job.outcome
        assert outcome is not None
        found, _envelope = reports.front_to_export(outcome.front, outcome.limits, study.fund)
        files["front.csv"] = reports.front_csv(found, output.provenance)
        proposal = completed(jobs, front_proposal(study, outcome, tighter), patience)
        files |= output.limit_files(proposal)
    output.tell(proposal)


def completed(
    jobs: Jobs, proposal: Proposal, patience: float, *, with_today: bool = False
) -> Proposal:
    """The proposal with its leading figures, its shocks and its trades, each shown as it runs."""
    proposing = Proposing(jobs, proposal, with_today=with_today)
    steps = [(proposing.leading.job, _("Leading figures")), (proposing.shocks, _("Shocks"))]
    titles = _("Paths of the target"), _("Paths of today's allocation")
    for job, title in (*steps, *zip(proposing.profiles, titles, strict=False)):
        if job:
            follow(job, title, patience)
    return proposing.result()


class OutputFolder:
    """Where a command writes. It is checked to be writable before anything is computed."""

    def __init__(self, folder: Path, study: Study) -> None:
        self._folder = folder
        self.provenance = reports.Provenance.of(study)
        try:
            check_writable(folder)
        except InputError as error:
            raise InputError(_("{place}: {cause}").format(place="--out", cause=error)) from None

    def write(self, name: str, content: bytes) -> None:
        """Write one file whole, or leave the earlier one as it is."""
        write_whole({self._folder / name: content})

    @contextmanager
    def replacing(self, *earlier: str) -> Iterator[dict[str, bytes]]:
        """Collect a run's files by name, then write them all or none, even if it finds no limits.

        Those of `earlier` that it did not make are deleted: they must not pass for this run's.
        """
        files: dict[str, bytes] = {}
        try:
            yield files
        except KeyboardInterrupt:
            files.clear()
            raise
        finally:
            if files:
                placed = {self._folder / name: content for name, content in files.items()}
                write_whole(placed, remove=[self._folder / name for name in earlier])

    def run_json(self, jobs: Jobs, job: Job, **facts: Any) -> bytes:
        """The content of `run.json`."""
        document = {
            "format_version": 1,
            "scenario_years": job.scenario_years,
            "seconds": round(job.seconds, 3),
            "backend": jobs.health().backend,
            **facts,
            "provenance": {**self.provenance.as_dict(), "build": build()},
        }
        return (json.dumps(document, indent=2) + "\n").encode()

    def limit_files(self, proposal: Proposal) -> dict[str, bytes]:
        """The contents of `limits.json` and `limits.xlsx`, by name."""
        return {
            "limits.json": reports.limits_json(proposal.limits, self.provenance, proposal.drift),
            "limits.xlsx": reports.limits_xlsx(proposal),
        }

    def tell(self, proposal: Proposal) -> None:
        """Print the limits, what must be said of them, and where their files are."""
        limits, drift = proposal.limits, proposal.drift
        line = _("{label}: {minimum} to {maximum}, target {target}")
        for each in limits.classes.values():
            low, aim, high = map(formatting.weight, (each.min, each.target, each.max))
            typer.echo(line.format(label=each.label, minimum=low, maximum=high, target=aim))
        # Standard output holds the limits alone, for the programs that read it.
        notes = [
            *(leading_figures(each) for each in proposal.measured if each.indicator.leads),
            standing(proposal.source, limits),
            *(drift.warnings or [drift.verdict]),
            *limits.notes,
        ]
        for note in (*notes, _("The files are in {folder}.").format(folder=self._folder)):
            typer.echo(note, err=True)
