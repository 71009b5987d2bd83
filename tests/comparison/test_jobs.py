import pytest

from alm_engine.errors import InputError
from alm_engine.review.comparison import compare, paths_of
from alm_engine.review.comparison.candidates import held_today
from alm_engine.study import load_study, write_example
from workers import Jobs
from workers.comparing import Comparing


def waited(comparing):
    for job in comparing.jobs:
        job.wait()
    return comparing.progress


@pytest.fixture
def jobs(tmp_path, monkeypatch):
    monkeypatch.setenv("ALM_HOME", str(tmp_path / "home"))
    with Jobs.open() as jobs:
        yield jobs


def test_jobs_give_what_a_direct_call_gives_and_keep_it(jobs, pension):
    study, allocation = pension
    comparing = Comparing(jobs, study, [("Other", allocation)])
    progress = waited(comparing)
    assert (progress.state, progress.done, progress.total) == ("done", 2, 2)
    direct = compare(study, {"Other": allocation})
    for found, expected in zip(comparing.result().everyone, direct.everyone, strict=True):
        assert (found.label, found.profile) == (expected.label, expected.profile)
        for name, estimate in expected.estimates.items():
            assert found.estimates[name].batches.tolist() == estimate.batches.tolist()

    with Jobs.open() as later:
        again = Comparing(later, study.changed(name="Renamed"), [("Other", allocation)])
        assert waited(again).state == "done"
        assert sum(job.scenario_years for job in again.jobs) == 0


def test_whatever_changes_the_accounts_changes_their_job(jobs, savings):
    study, allocation = savings
    requests = [
        (study, allocation, "adverse"),
        (study, allocation, "central"),
        (study, held_today(study), "adverse"),
        (study.changed(adverse="double_hit"), allocation, "adverse"),
        (study, allocation, 2),
        (study.changed(seed=2), allocation, 2),
    ]
    found = []
    for each, *asked in requests:
        job = jobs.accounts(each, *asked)
        job.wait()
        assert job.result == paths_of(each).accounts(*asked)
        found.append(job.result.to_json())
    assert len(set(found)) == len(requests)


def test_imported_results_are_compared_on_their_indicators_alone(jobs, tmp_path):
    study = load_study(write_example("results", tmp_path / "results"))
    comparing = Comparing(jobs, study, [("Same", held_today(study))])
    assert waited(comparing).state == "done"
    comparison = comparing.result()
    assert [each.profile for each in comparison.everyone] == [None, None]
    assert comparison.change(comparison.others[0], comparison.main[0]).verdict == "same"
    with pytest.raises(InputError, match="no projection"):
        jobs.profile(study, held_today(study))
