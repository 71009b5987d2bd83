"""What is stored in one language reads in the other."""

import datetime
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext, speaking
from alm_engine.common.sentences import joined, restored, restored_notes, retold, stored
from alm_engine.errors import InputError
from alm_engine.records import Records
from alm_engine.records.adoptions import _restored_limits
from alm_engine.study import load_study, write_example
from alm_engine.study.drafts import Draft
from alm_engine.study.drafts.tables import notes_on
from alm_engine.study.parts import place_shown


def spaced(text):
    return " ".join(text.split())


def medley():
    parts = [
        formatting.number(np.int64(12345)),
        formatting.percent(np.float64(0.0325), 2),
        formatting.money(783_400, "EUR"),
        formatting.date(datetime.date(2025, 8, 1)),
        formatting.in_sentence(_("Equity")),
        ngettext("{count} other", "{count} others", 0).format(count=0),
        "{my} Equity",
    ]
    return str(InputError(joined(" | ", [formatting.listing(parts), ""])))


@pytest.mark.parametrize(
    ("written", "read", "expected"),
    [
        ("fr", "en", "12,345, 3.25%, €783k, 1 Aug 2025, equity, 0 others and {my} Equity"),
        ("en", "fr", "12 345, 3,25 %, 783 k€, 1 août 2025, actions, 0 autre et {my} Equity"),
    ],
)
def test_values_follow_the_reader_and_users_text_does_not(written, read, expected):
    with speaking(written):
        data = json.dumps(stored(medley()))
    with speaking(read):
        assert spaced(restored(json.loads(data))) == expected


def test_the_stored_form_never_changes():
    """Databases hold these keys and names."""
    forms = [
        {"key": "#number", "values": {"value": 1.5, "decimals": 2, "signed": True, "trim": True}},
        {"key": "#money", "values": {"amount": 12, "currency": "EUR", "signed": False}},
        {"key": "#date", "values": {"day": {"date": "2025-08-01"}}},
        {"key": "#in_sentence", "values": {"label": {"key": "Cash", "values": {}}}},
        {"key": "#listing", "values": {"items": ["a", "b"]}},
        {"key": "#recognised", "values": {"text": "Mine."}},
        {"key": "{n} retired", "values": {"#plural": ["{n} retirees", 2], "n": 2}},
    ]
    data = {"key": "#joined", "values": {"separator": "; ", "parts": forms}}
    assert restored(data) == "+1.5; €12; 1 Aug 2025; cash; a and b; Mine.; 2 retirees"


def test_a_study_read_and_saved_in_french_reads_in_english(tmp_path):
    file = write_example("pension", tmp_path / "study")
    rows = "".join(f"{term},0.03,1,2\n" for term in range(1, 61))
    (file.parent / "curve.csv").write_text("maturity,rate,foo,bar\n" + rows)
    with speaking("fr"):
        records, study = Records(tmp_path), load_study(file)
        comment = _("Saved in order to adopt its limits.")
        own, typed = (records.add(study, "", comment=each).id for each in (comment, str(comment)))
        draft = records.drafts.start(Draft.of(study), "")
    records, english = Records(tmp_path), "Columns not read: 'foo' and 'bar'."
    assert f"curve.csv: {english}" in records.open(own).study.notes
    assert records.history(own)[0].comment == "Saved in order to adopt its limits."
    assert records.history(own)[0].story({}) == ["Created."]
    assert records.history(typed)[0].comment == comment
    assert (
        place_shown(records.open(own).study.tables.frames["curve"].index[0]) == "curve.csv, row 2"
    )
    kept = records.drafts.find(draft).draft
    assert english in notes_on(kept, "curve.csv")
    with speaking("fr"):
        assert "Colonnes non lues : 'foo' et 'bar'." in map(spaced, notes_on(kept, "curve.csv"))


def test_a_note_of_format_1_is_recognised_in_either_language():
    english = "a.csv: Rates were read from 'Taux: {0}'."
    with speaking("fr"):
        french, mine = map(retold, restored_notes([english, "My own words: kept."]))
    assert spaced(french) == "a.csv : Les taux ont été lus dans « Taux: {0} »."
    assert mine == "My own words: kept."
    assert retold(*restored_notes([str(french)])) == english


def test_old_notes_still_translate_once_saved_again(tmp_path):
    shutil.copy(Path(__file__).parent / "format_1" / "records.sqlite", tmp_path)
    (saved,) = (each for each in Records(tmp_path).studies() if each.name == "Small fund")
    copy = Records(tmp_path).duplicate(saved.id, "")
    with speaking("fr"):
        notes = notes_on(Draft.of(Records(tmp_path).open(copy.id).study), "men.csv")
    assert [note[:26] for note in notes] == ["La table s’arrête à 42 ans"]


def test_a_french_decision_of_format_1_keeps_its_words():
    limit = {"label": "Actions", "min": 0.1, "target": 0.2, "max": 0.3}
    limits = _restored_limits({"classes": {"equity": limit}, "basis": "Choisi.", "notes": ["Vu."]})
    assert (limits.classes["equity"].label, limits.basis) == ("Equity", "Choisi.")
    assert limits.notes == ("Vu.",)


def test_labels_are_translated_even_if_the_basis_is_plain_text():
    limit = {"label": stored(_("Equity")), "min": 0.1, "target": 0.2, "max": 0.3}
    with speaking("fr"):
        limits = _restored_limits({"classes": {"equity": limit}, "basis": "", "notes": []})
    assert limits.classes["equity"].label == "Actions"


def test_the_first_releases_records_read_in_french(real_data, tmp_path):
    home = tmp_path / "home"
    shutil.copytree(real_data / "release-1" / "home", home, copy_function=shutil.copyfile)
    home.chmod(0o755)
    with speaking("fr"):
        records = Records(home)
        (saved,) = (each for each in records.studies() if each.model == "savings")
        limits = records.adoptions.in_force(saved.id).limits
        (note,) = map(retold, records.open(saved.id).study.notes)
    assert limits.classes["equity"].label == "Actions"
    assert "Accepted allocations" in limits.basis
    assert spaced(note).startswith("assets.csv : Les montants")
    assert saved.comment == "Second seed, kept for the record"
