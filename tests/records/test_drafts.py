import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from alm_engine.errors import InputError
from alm_engine.records import NotFound, Records
from alm_engine.study.drafts import guide_for, problems, tables
from tests.study.small_fund import unfinished_draft


def frames_stored(folder):
    with closing(sqlite3.connect(folder / "records.sqlite")) as connection:
        return connection.execute("SELECT count(*) FROM frames").fetchone()[0]


def test_an_incomplete_draft_survives_a_restart(records, tmp_path):
    draft = unfinished_draft()
    id = records.drafts.start(draft, "ana")
    (kept,) = Records(tmp_path).drafts.unfinished()
    assert (kept.id, kept.draft.document) == (id, draft.document)
    assert kept.draft.tables.digest == draft.tables.digest
    assert len(problems(kept.draft)) == 3
    assert records.studies() == []


def test_edits_made_at_once_are_all_kept(records):
    id = records.drafts.start(guide_for("savings").blank(), "ana")

    def add_one(_turn):
        records.drafts.edit(
            id, lambda draft: draft.with_value(["seed"], draft.value("seed") + 1), ""
        )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add_one, range(12)))
    assert records.drafts.find(id).draft.value("seed") == 13


def test_a_failed_edit_changes_nothing(records, study):
    saved = records.add(study, "ana")
    with pytest.raises(InputError):
        records.drafts.edit(
            "mine",
            lambda draft: tables.with_cell(draft, "curve", "taux.csv", 0, "rate", 9),
            "",
            saved,
        )
    assert records.drafts.find("mine") is None


def test_tables_are_stored_once_and_only_while_something_holds_them(records, study, tmp_path):
    saved = records.add(study, "ana")
    records.save(saved.id, study.changed(seed=2), based_on=1, author="ana")
    assert frames_stored(tmp_path) == 4
    for rate in (0.011, 0.012):
        records.drafts.edit(
            "mine",
            lambda draft, rate=rate: tables.with_cell(draft, "curve", "taux.csv", 0, "rate", rate),
            "ana",
            saved,
        )
    assert frames_stored(tmp_path) == 5
    edited = records.drafts.find("mine").draft.study
    records.drafts.discard("mine")
    assert frames_stored(tmp_path) == 4
    id = records.add(edited, "ana").id
    assert Records(tmp_path).open(id).study.digest == edited.digest


def test_uploads_wait_and_answers_last(records, tmp_path):
    id = records.uploads.keep("a.csv", b"\x00\xff")
    records.uploads.remember("layout", {"decimal": ","})
    later = Records(tmp_path).uploads
    assert later.open(id) == ("a.csv", b"\x00\xff")
    assert (later.recall("layout"), later.recall("other")) == ({"decimal": ","}, {})
    later.discard(id)
    with pytest.raises(NotFound):
        later.open(id)
