import datetime
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from alm_engine.records import Conflict, NotFound, Records


def test_a_study_comes_back_whole_in_another_process(records, study, tmp_path):
    saved = records.add(study, "ana", comment="First")
    opened = Records(tmp_path).open(saved.id)
    assert opened.study.settings == study.settings
    assert (opened.study.digest, opened.study.notes) == (study.digest, study.notes)
    assert opened.study.tables.frames["assets"].index[2] == "others.csv, row 2"
    assert (opened.version, opened.author, opened.comment) == (1, "ana", "First")
    assert abs(datetime.datetime.now(datetime.UTC) - opened.saved_at).total_seconds() < 600


def test_every_save_is_a_version_with_a_way_back(records, study):
    id = records.add(study, "ana").id
    records.save(id, study.changed(seed=9), based_on=1, author="ben")
    back = records.restore(id, 1, based_on=2, author="ana")
    assert back.study.digest == study.digest
    assert records.open(id, 2).study.settings.seed == 9
    assert [(each.version, each.author, each.story({})) for each in records.history(id)] == [
        (3, "ana", ["Went back to version 1.", "Random seed: from 9 to 1."]),
        (2, "ben", ["Random seed: from 1 to 9."]),
        (1, "ana", ["Created."]),
    ]


def test_saving_nothing_new_adds_no_version(records, study):
    id = records.add(study, "ana").id
    assert records.save(id, study.changed(seed=1), based_on=1, author="ben").version == 1


def test_a_duplicate_lives_its_own_life(records, study):
    first = records.add(study, "ana")
    copy = records.duplicate(first.id, "ben")
    assert copy.story({}) == ["Copied from version 1 of “Small fund”."]
    records.save(copy.id, copy.study.changed(seed=2), based_on=1, author="ben")
    listed = [(each.name, each.version) for each in records.studies()]
    assert listed == [("Small fund (copy)", 2), ("Small fund", 1)]


def test_a_removed_study_can_be_put_back(records, study):
    id = records.add(study, "ana").id
    records.remove(id)
    assert (records.studies(), [each.id for each in records.studies(removed=True)]) == ([], [id])
    records.remove(id, removed=False)
    assert [each.id for each in records.studies()] == [id]


def test_what_does_not_exist_is_named(records, study):
    with pytest.raises(NotFound, match="no saved study 'nothing'"):
        records.save("nothing", study, based_on=1, author="")
    with pytest.raises(NotFound, match="no version 4"):
        records.open(records.add(study, "").id, 4)


def test_of_several_people_saving_at_once_one_succeeds(records, study, tmp_path):
    id, people = records.add(study, "ana").id, range(2, 8)
    together = threading.Barrier(len(people))

    def save(person):
        own, changed = Records(tmp_path), study.changed(seed=person)
        together.wait()
        try:
            return own.save(id, changed, based_on=1, author=f"user {person}")
        except Conflict as conflict:
            return conflict

    with ThreadPoolExecutor(len(people)) as pool:
        outcomes = list(pool.map(save, people))
    (winner,) = [each for each in outcomes if not isinstance(each, Conflict)]
    assert records.open(id).study.digest == winner.study.digest
    assert len(records.history(id)) == 2
    for conflict in (each for each in outcomes if each is not winner):
        assert f"{winner.author} saved version 2" in str(conflict)
