"""What the first release stored keeps its assumptions and its hash."""

import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from alm_engine.optimiser import SteeringLog
from alm_engine.records import Records
from alm_engine.study import Study, load_study
from alm_engine.study.archive import archive_of
from alm_engine.study.differences import differences
from alm_engine.study.drafts import Draft
from alm_engine.study.drafts.defaults import in_todays_format, newer_defaults, with_newer_default

HASHES = {  # as the first release printed them
    "savings": "a38695e61c97098b8024622014264fc1",
    "pension": "e44b842db43cbef80ff36ad4530e657b",
}


@pytest.fixture(scope="module")
def release(real_data):
    return real_data / "release-1"


@pytest.fixture
def home(release, tmp_path):
    return shutil.copytree(release / "home", tmp_path / "home")


@pytest.mark.parametrize("kind", HASHES)
def test_an_example_keeps_its_hash_however_it_is_stored_again(release, kind, tmp_path):
    study = load_study(release / kind)
    (tmp_path / "study.zip").write_bytes(archive_of(study))
    again = [study, Study.from_json(study.to_json()), load_study(tmp_path / "study.zip")]
    assert {(each.settings.format_version, each.digest) for each in again} == {(2, HASHES[kind])}


def test_a_savings_study_keeps_its_assumptions_and_takes_the_rules_of_each_date(release):
    unstated = ["classes.corporate.purchase={maturity: 7}", "expenses={}"]
    settings = load_study(release / "savings", overrides=unstated).settings
    assert (settings.markets.hull_white.volatility, settings.expenses.fixed_share) == (0.007, 0)
    assert settings.classes["corporate"].purchase.rating == 2
    assert [settings.rules_after(years) for years in (0, 5)] == [2026, 2027]


@pytest.mark.parametrize("rules", [2026, 2027])
def test_rules_set_on_the_command_line_are_a_choice(release, rules):
    study = load_study(release / "savings", overrides=[f"solvency.regime={rules}"])
    assert [study.settings.rules_after(years) for years in (0, 5)] == [rules, rules]


def test_every_stored_version_and_decision_opens_under_its_hash(home):
    records = Records(home)
    versions = [each for listed in records.studies() for each in records.history(listed.id)]
    assert len(versions) == 3
    for version in versions:
        study = records.open(version.id, version.version).study
        assert (study.digest, study.cautions()) == (version.digest, [])
    assert [len(records.adoptions.history(each.id)) for each in records.studies()] == [1, 1]


def test_its_steering_log_opens(release):
    log = SteeringLog.parse(json.loads((release / "steering.json").read_text()))
    assert sum(step.generations for step in log.steps) == 3


def test_a_draft_begun_then_shows_no_change_of_ours(home):
    with closing(sqlite3.connect(home / "records.sqlite")) as connection:
        rows = connection.execute("SELECT id, version, settings FROM versions").fetchall()
    for id, version, settings in rows:
        saved = Draft.of(Records(home).open(id, version).study)
        assert differences(saved, in_todays_format(Draft(json.loads(settings), saved.tables))) == []


def test_newer_defaults_are_offered_where_they_count_until_they_are_taken(release):
    assert newer_defaults(Draft.of(load_study(release / "pension"))) == {}
    draft = Draft.of(load_study(release / "savings"))
    offers = newer_defaults(draft)
    assert offers == {
        ("markets", "hull_white", "volatility"): 0.0104,
        ("markets", "credit", "model"): "migration",
        ("expenses", "fixed_share"): 0.5,
        ("solvency", "adjustment_follows_spreads"): True,
        ("classes", "corporate", "purchase", "rating"): None,
    }
    for path in offers:
        draft = with_newer_default(draft, path)
        assert draft.study.digest != HASHES["savings"]
    assert newer_defaults(draft) == {}
