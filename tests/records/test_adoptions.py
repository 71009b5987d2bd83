import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from alm_engine.errors import InputError
from alm_engine.records import Motion, Records
from alm_engine.reports import register
from alm_engine.scoring import ClassLimit, Limits
from alm_engine.study import load_study, write_example

EQUITY = ClassLimit("Equity", 0.04, 0.05, 0.06, 0.07, untested_below=True)
BONDS = ClassLimit("Bonds", 0.8512, 0.86, 0.8688, 0.85, follows=True)
CASH = ClassLimit("Cash", 0.0888, 0.09, 0.0912, 0.08, follows=True)
LIMITS = Limits({"equity": EQUITY, "bonds": BONDS, "cash": CASH}, "Basis.", ("A note.",))
MOTION = Motion(LIMITS, {"book_return": 0.0321}, "0.1+abc")
SIGNED = {"decided_by": "The board", "reason": "=Prudence", "author": "analyst"}


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    return load_study(write_example("results", tmp_path_factory.mktemp("results")), seed=2**63 - 1)


@pytest.fixture
def kept(tmp_path, imported):
    records = Records(tmp_path)
    saved = records.add(imported, "")
    return records, saved, records.adoptions.add(saved, MOTION, **SIGNED, after=0)


def test_a_decision_outlives_the_process_and_the_removal_of_its_study(kept, tmp_path, imported):
    records, saved, _first = kept
    records.save(saved.id, imported.changed(seed=2), based_on=1, author="")
    records.remove(saved.id)
    reopened = Records(tmp_path)
    (found,) = reopened.adoptions.history(saved.id)
    assert (found.motion, found.version, found.seed) == (MOTION, 1, 2**63 - 1)
    assert {key: getattr(found, key) for key in SIGNED} == SIGNED
    assert reopened.open(saved.id, found.version).study.digest == found.digest == imported.digest


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE adoptions SET reason = 'other'",
        "DELETE FROM adoptions",
        "REPLACE INTO adoptions SELECT * FROM adoptions",
    ],
)
def test_the_database_itself_refuses_to_rewrite_history(kept, tmp_path, statement):
    with closing(sqlite3.connect(tmp_path / "decisions.sqlite")) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (2,)
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            connection.execute(statement)


def test_a_decision_needs_a_name_a_reason_and_sight_of_the_last(kept):
    records, saved, first = kept
    with pytest.raises(InputError) as refusal:
        records.adoptions.add(saved, MOTION, decided_by=" ", reason="", author="", after=0)
    assert len(refusal.value.problems) == 3
    second = records.adoptions.add(saved, MOTION, **SIGNED, after=1)
    assert records.adoptions.history(saved.id) == [second, first]


def test_changes_are_told_for_limited_classes_only():
    moved = {"equity": replace(EQUITY, max=0.08), "bonds": replace(BONDS, min=0.8)}
    assert register.changes(LIMITS, LIMITS) == []
    assert register.changes(LIMITS, Limits(moved | {"cash": replace(CASH, follows=False)}, "")) == [
        "Equity: 4% to 8% in place of 4% to 6%; the target stays at 5%.",
        "Cash: now limited to 8.88% to 9.12%.",
    ]


@pytest.mark.parametrize(
    ("weights", "kind", "last_words"),
    [
        ({"equity": 0.06, "bonds": 0.85, "cash": 0.09}, "inside", "within the limits."),
        ({"equity": 0.0601, "bonds": 0.85, "cash": 0.09}, "breach", "above the maximum of 6%."),
        ({"bonds": 0.91, "cash": 0.09}, "breach", "Equity is 0%, below the minimum of 4%."),
        ({"equity": 0.05, "bonds": 0.05, "cash": 0.9}, "other_mix", "Bonds and Cash."),
        ({"equity": 0.04, "bonds": 0.85, "cash": 0.08, "gold": 0.03}, "other_mix", "not name."),
    ],
)
def test_a_portfolio_is_checked(weights, kind, last_words):
    verdict = register.verdict(register.checked(LIMITS, weights))
    assert verdict.kind == kind
    assert verdict.sentences[-1].endswith(last_words)


@pytest.mark.parametrize("weights", [{"equity": 0.05}, {"equity": -0.05, "bonds": 1.05}])
def test_weights_that_are_no_portfolio_are_refused(weights):
    with pytest.raises(InputError):
        register.checked(LIMITS, weights)
