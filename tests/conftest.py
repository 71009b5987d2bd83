import os
from collections import defaultdict
from pathlib import Path

import pytest
from hypothesis import is_hypothesis_test, settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `alm` command does

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
# These start browsers, servers or Redis, in files that take long.
OUTER = ("browser", "test_deployment.py", "workers", "commands", "pages")
# The funds compile their kernels before a browser has to wait for them. Cores then take whole
# files in turn, and ending on the engine's short ones lets them finish together.
FIRST = ("savings", "pension", *OUTER)
QUICK_TESTS = 3  # a file


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="only the selection of `make quick`")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("quick") and collection_path in [TESTS / name for name in OUTER]:
        return True
    return None


def pytest_collection_modifyitems(config, items):
    items.sort(key=_turn)
    if config.getoption("quick"):
        chosen = _quick(items)
        config.hook.pytest_deselected(items=list(set(items) - set(chosen)))
        items[:] = chosen


def _turn(item):
    folder = item.path.relative_to(TESTS).parts[0]
    return FIRST.index(folder) if folder in FIRST else len(FIRST)


def _quick(items):
    """The first tests of each file, one case of each, short of those that take long by nature."""
    files = defaultdict(dict)
    for item in items:
        long = item.get_closest_marker("slow") or is_hypothesis_test(item.function)
        if not long and "real_data" not in item.fixturenames:
            files[item.path].setdefault(item.function, item)
    return [item for tests in files.values() for item in list(tests.values())[:QUICK_TESTS]]


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _without_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _without_skip((yield))


def _without_skip(report):
    """CI has every file and library, so a skip there is a check that was lost."""
    if os.environ.get("CI") == "true" and report.skipped and not hasattr(report, "wasxfail"):
        file, line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI. {file}:{line}: {reason}"
    return report


@pytest.fixture(scope="session")
def real_data():
    """Public files as their publishers saved them. They are not ours to redistribute."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ALM_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("no folder of real files: set ALM_TEST_DATA")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ALM_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("ALM_REDIS_URL", raising=False)
        patch.delenv("ALM_LANG", raising=False)
        yield
