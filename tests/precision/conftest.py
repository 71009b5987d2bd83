import pytest

from alm_engine.study import load_study, write_example


@pytest.fixture(scope="session")
def scheme(tmp_path_factory):
    """The pension example over five years, on a grid of 81 allocations and no shock."""
    study = load_study(write_example("pension", tmp_path_factory.mktemp("scheme")))
    axes = {
        "equity": {"min": 0.05, "max": 0.29, "step": 0.03},
        "property": {"min": 0.02, "max": 0.10, "step": 0.01},
    }
    return study.changed(
        projection={"scenarios": 1000, "years": 5},
        grid={"axes": axes},
        scores={"funding": {"worst": 0.8, "best": 1.0}, "funding_var": {"worst": 0.7, "best": 0.9}},
        accept={"top": 12},
    )


@pytest.fixture(scope="session")
def savings(tmp_path_factory):
    return load_study(write_example("savings", tmp_path_factory.mktemp("savings")))
