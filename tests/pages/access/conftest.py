from types import SimpleNamespace

import pytest

from alm_engine.records import Records
from alm_engine.study import load_study
from pages._access import users as users_module
from pages._access.policy import Policy
from pages._access.users import Users
from pages._shell import Services
from pages._shell.dashboard import create_dashboard
from tests.pages.access.support import NAMES, PASSWORD
from tests.pages.studies import write_small_study
from workers import Jobs
from workers.embedded import Embedded


@pytest.fixture
def users(tmp_path, monkeypatch):
    monkeypatch.setattr(users_module, "HASH", "scrypt:1024:8:1")  # the real one is slow by design
    users = Users(tmp_path)
    for role, name in NAMES.items():
        users.add(name, role, PASSWORD)
    return users


@pytest.fixture(scope="session")
def small_study(tmp_path_factory):
    file = write_small_study(tmp_path_factory.mktemp("study"), optimiser={"population": 12})
    return load_study(file)


@pytest.fixture
def site(tmp_path, users, small_study):
    records = Records(tmp_path)
    saved = records.add(small_study, "")
    with Jobs(Embedded(), tmp_path) as jobs:
        app = create_dashboard(Services(records, jobs, saved.id), Policy.of("::1", tmp_path, {}))
        yield SimpleNamespace(
            app=app, server=app.server, records=records, jobs=jobs, saved=saved, home=tmp_path
        )
