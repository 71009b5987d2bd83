import json
from dataclasses import replace

import pytest

from alm_engine.common.i18n import speaking
from alm_engine.common.permission import Forbidden, read_only
from alm_engine.errors import InputError
from alm_engine.optimiser import SteeringLog
from alm_engine.records import Records
from alm_engine.reports.provenance import Provenance
from alm_engine.reports.reasons import board_case
from alm_engine.reports.reproduction import discrepancies
from alm_engine.reports.text import limits_json
from alm_engine.study import load_study
from tests.kit.waiting import until
from tests.pages.studies import write_small_study
from tests.workers.support import finished
from workers import Jobs
from workers.adopting import (
    front_proposal,
    motion_of,
    search_record,
    start_reproduction,
    zone_proposal,
)
from workers.embedded import Embedded
from workers.proposing import Proposing

SIGNED = {"decided_by": "The board", "reason": "Prudence", "author": "", "after": 0}


@pytest.fixture
def small(tmp_path):
    optimiser = {"criteria": ["funding", "worst_funding"], "population": 12}
    return load_study(write_small_study(tmp_path / "study", optimiser=optimiser))


def from_zone(jobs, study):
    jobs.grid(study).wait()
    return motion_of(zone_proposal(study, jobs.grid(study).confirmed(study)))


def from_front(jobs, study):
    job = jobs.search(None, study)
    steps = [{"settings": study.settings.optimiser, "generations": 2}]
    job.replay(SteeringLog.parse({"seed": 1, "steps": steps}))
    job.wait()
    job.finish(target=0)
    job.wait()
    return motion_of(front_proposal(study, job.outcome, True), search_record(job.outcome, True))


@pytest.mark.parametrize("compute", [from_zone, from_front])
def test_a_decision_is_computed_again_and_compared(small, tmp_path, compute):
    records, indicators = Records(tmp_path), small.fund.indicators
    with Jobs(Embedded(), tmp_path) as jobs:
        adoption = records.adoptions.add(records.add(small, ""), compute(jobs, small), **SIGNED)
        job = start_reproduction(jobs, small, adoption)
        assert job.wait().state == "done"
        assert job.scenario_years >= 12 * 400 * 10  # although the cache holds every figure
        assert discrepancies(adoption.motion, job.result, indicators) == []
        reseeded = start_reproduction(jobs, small.changed(seed=2), replace(adoption, number=2))
        reseeded.wait()
    gaps = discrepancies(adoption.motion, reseeded.result, indicators)
    assert any(gap.startswith("Expected funding: recorded as") for gap in gaps)


@pytest.mark.parametrize(("compute", "words"), [(from_zone, "Accepted"), (from_front, "The front")])
def test_a_decision_reads_as_if_adopted_in_the_readers_language(small, tmp_path, compute, words):
    records, fresh, saved = Records(tmp_path), {}, {}
    with Jobs(Embedded(), tmp_path) as jobs:
        for code in ("fr", "en"):
            with speaking(code):
                motion, saved[code] = compute(jobs, small), records.add(small, "")
                fresh[code] = motion.limits
                records.adoptions.add(saved[code], motion, **SIGNED)
    assert words in fresh["en"].basis
    assert words not in fresh["fr"].basis
    assert fresh["fr"].classes["equity"].label == "Actions"
    for adopted, read in (("fr", "en"), ("en", "fr")):
        with speaking(read):
            limits = Records(tmp_path).adoptions.in_force(saved[adopted].id).limits
            exported = json.loads(limits_json(limits, Provenance(None, None, None)))
        assert limits == fresh[read]
        assert (exported["basis"], exported["notes"]) == (limits.basis, list(limits.notes))


def test_a_failure_is_told_in_each_watchers_language(small, tmp_path, monkeypatch):
    def fail(*_arguments):
        raise MemoryError

    monkeypatch.setattr(type(small.fund), "evaluate", fail)
    with Jobs(Embedded(), tmp_path) as jobs:
        with speaking("fr"):
            job = jobs.grid(small)
            assert job.wait().cause == "Le calcul a échoué (MemoryError)."
        assert job.progress.cause == "The computation failed (MemoryError)."


def test_a_viewer_is_told_when_only_the_corners_were_shocked(small, tmp_path):
    def admit(job):
        if job.progress.total > 12:
            raise Forbidden("Too large.")

    study = small.changed(shocks={"double_hit": "double_hit"})
    with Jobs(Embedded(), tmp_path) as jobs:
        jobs.grid(study).wait()
        proposal = zone_proposal(study, jobs.grid(study).confirmed(study))
        with read_only(admit):
            corners = Proposing(jobs, proposal).finished(60)
        whole = Proposing(jobs, proposal).finished(60)
    assert len(corners.shocked[0].accepted) <= 9 < len(whole.shocked[0].accepted)
    assert "Only the target and the corners" in str(board_case(corners))
    assert "Only the target and the corners" not in str(board_case(whole))


def test_no_pack_is_made_with_a_part_missing_for_want_of_a_worker(small, tmp_path, cluster):
    with Jobs(Embedded(), tmp_path / "earlier") as jobs:
        proposal = zone_proposal(small, finished(jobs.grid(small)).confirmed(small))
    with Jobs.open() as jobs:
        until(lambda: jobs.health().trouble == "no_worker")
        with pytest.raises(InputError, match=r"has not finished.*No worker answers"):
            Proposing(jobs, proposal, with_today=True).finished(0.1)
