"""A home that holds some of everything, and all that can be read back from it."""

from alm_engine.errors import InputError
from alm_engine.optimiser import SteeringLog
from alm_engine.records import Motion, Records
from alm_engine.scoring import ClassLimit, Limits
from alm_engine.study.drafts import Draft
from pages._access.users import Users
from pages._access.visitor import Role
from tests.workers.support import finished
from workers import Jobs
from workers.embedded import Embedded

PASSWORD = "only for these tests"
LIMITS = Limits({"equity": ClassLimit("Equity", 0.04, 0.05, 0.06, 0.07)}, "Basis.")


def adopt(records, saved):
    motion, after = Motion(LIMITS, {"funding": 1.0256}, "0.1"), saved.version - 1
    signed = {"decided_by": "Le conseil\0 é", "reason": "Prudence", "author": "ana"}
    return records.adoptions.add(saved, motion, **signed, after=after)


def fill(folder, study):
    """Returns the id of an upload and the token of a session."""
    records, users = Records(folder), Users(folder)
    adopt(records, saved := records.add(study, "ana"))
    adopt(records, records.save(saved.id, study.changed(seed=2), based_on=1, author="ana"))
    records.remove(records.duplicate(saved.id, "ana").id)
    records.drafts.start(Draft.of(study.changed(name="Unfinished")), "ana")
    records.uploads.remember("layout", {"columns": {"market_value": "A"}})
    users.add("ana", Role.VIEWER, PASSWORD)
    users.set_role("ana", Role.ANALYST)
    users.add("reader", Role.VIEWER, PASSWORD)
    with Jobs(Embedded(), folder) as jobs:
        finished(jobs.grid(study))
        search = jobs.search("room", study)
        steps = [{"settings": study.settings.optimiser, "generations": 2}]
        search.replay(SteeringLog.parse({"seed": 1, "steps": steps}))
        finished(search, "paused")
    return records.uploads.keep("curve.csv", b"1,0.02"), users.sign_in("reader", PASSWORD)


def studies_in(folder):
    """Each version with its content's hash, each decision, and each draft."""
    records, found = Records(folder), [Records(folder).uploads.recall("layout")]
    for removed in (False, True):
        for latest in records.studies(removed=removed):
            found += removed, records.adoptions.history(latest.id)
            for version in records.history(latest.id):
                found += version, records.open(latest.id, version.version).study.digest
    return found + [(each.id, each.draft.study.digest) for each in records.drafts.unfinished()]


def grid_in(folder, study):
    with Jobs(Embedded(), folder) as jobs:
        job = finished(jobs.grid(study))
    return {name: each.value.tolist() for name, each in job.estimates().items()}, job.scenario_years


def search_in(folder, study):
    with Jobs(Embedded(), folder) as jobs:
        job = jobs.search("room", study)
        if (progress := job.wait(60)).state == "failed":
            raise InputError(progress.cause)
        return job.search
