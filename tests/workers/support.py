import numpy as np

from tests.kit.waiting import PATIENCE


def finished(job, state="done"):
    progress = job.wait(PATIENCE)
    assert progress.state == state, progress
    return job


def assert_identical(found, expected):
    """Estimates by indicator, to the last bit."""
    assert list(found) == list(expected)
    for name, estimate in expected.items():
        assert np.isfinite(estimate.value).all()
        assert found[name].value.tobytes() == estimate.value.tobytes()
        assert found[name].batches.tobytes() == estimate.batches.tobytes()


def assert_as_the_fund_says(job):
    direct = job.study.fund.evaluate(job.allocations, job.indicators)
    assert_identical(job.estimates(), direct.estimates)
