"""Questions that only a whole study raises, and studies stored before they were asked."""

import csv
import json
import re

import pytest

from alm_engine.errors import InputError
from alm_engine.readers import ReadError, ReadOptions
from alm_engine.scenarios.own.reading import read_scenarios
from alm_engine.study import Study, load_study, write_example
from alm_engine.study.archive import archive_of
from alm_engine.study.table_files import with_doubts_marked
from tests.readers.support import as_xlsx

MONTHLY = "Policy year,Lapse rate (monthly)\n0,0.004\n"
NEAR_100 = "age,qx\n60,0.99\n61,0.98\n62,0.97\n"


@pytest.fixture
def file(tmp_path):
    return write_example("savings", tmp_path)


def in_format_1(file):
    file.write_text(
        re.sub("format_version: 2", "format_version: 1", file.read_text("utf-8")), "utf-8"
    )


def exported(study, folder):
    (folder / "study.zip").write_bytes(archive_of(study))
    return load_study(folder / "study.zip")


def warns(study):
    return any("as the first release read it" in each for each in study.cautions())


def test_a_file_in_thousands_beside_one_in_units_is_asked_about(file):
    (file.parent / "more.csv").write_text("Classe;VM (k€);VNC (k€)\nequity;4;0", "utf-8")
    with pytest.raises(InputError, match=r"more\.csv.*'scale'"):
        load_study(file, overrides=["tables.assets=[assets.csv, more.csv]"])
    for scale, value in ((1000, 4000), (1, 4)):
        given = f"tables.assets=[assets.csv, {{file: more.csv, scale: {scale}}}]"
        lines = load_study(file, overrides=[given]).tables.frames["assets"]
        assert lines["market_value"].iloc[-1] == value


def test_lines_read_from_several_sheets_make_a_study(file):
    top, *lines = csv.reader((file.parent / "assets.csv").read_text("utf-8").splitlines())
    (file.parent / "two.xlsx").write_bytes(as_xlsx(A=[top, *lines[:40]], B=[top, *lines[40:]]))
    study = load_study(file, overrides=["tables.assets={file: two.xlsx, sheet: '*'}"])
    assert study.digest == load_study(file).digest == exported(study, file.parent).digest


def test_a_study_of_format_1_keeps_its_reading_with_a_warning(file):
    (file.parent / "lapses.csv").write_text(MONTHLY)
    today = load_study(file)
    assert today.tables.frames["lapses"]["rate"].tolist() == pytest.approx([1 - 0.996**12])
    in_format_1(file)
    first = load_study(file)
    assert any("not applied" in note and "monthly" in note for note in first.notes)
    for study in (first, exported(first, file.parent), Study.from_json(first.to_json())):
        assert study.tables.frames["lapses"]["rate"].tolist() == [0.004]
        assert (study.digest, warns(study)) == (first.digest, True)
    assert json.loads(first.to_json())["settings"]["format_version"] == 2
    answered = load_study(
        file, overrides=["tables.lapses={file: lapses.csv, meanings: {period: month}}"]
    )
    assert (answered.tables.digest, warns(answered), warns(today)) == (
        today.tables.digest,
        False,
        False,
    )


def test_an_answer_survives_an_export_and_a_saved_doubt_is_found(file):
    (file.parent / "mortality.csv").write_text(NEAR_100)
    answer = "tables.mortality={file: mortality.csv, meanings: {qx_measure: leaving}}"
    study = load_study(file, overrides=[answer])
    again = exported(study, file.parent)
    assert (again.digest, warns(again)) == (study.digest, False)
    marked = with_doubts_marked(study.settings, study.tables.frames).files()
    assert [kind for kind, entries in marked.items() if entries[0].as_written] == ["mortality"]


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("scores.solvency_ratio={worst: 120, best: 200}", "200% is written 2."),
        ("scores.book_return={worst: 2.5, best: 3}", "3% is written 0.03."),
        ("scores.solvency_ratio={worst: 1,2, best: 2}", "decimal comma: write 1.2"),
        ("scores.solvency_ratio.worst=1,2", "decimal comma: write 1.2"),
        ("scores.book_return={shape: points, points: [[0,02, 0], [1, 9]]}", "write 0.02"),
    ],
)
def test_points_and_decimal_commas_in_a_study_file(file, setting, advice):
    with pytest.raises(InputError, match=re.escape(advice)):
        load_study(file, overrides=[setting])


def scenarios(equity, inflation, cells, **options):
    rows = [f"{k},{year},{cell},1,0.02" for k in range(10) for year, cell in enumerate(cells)]
    text = "\n".join([f"scenario,year,{equity},{inflation},property,rate_1", *rows])
    frame = read_scenarios("set.csv", {"set.csv": text.encode()}, ReadOptions(**options)).frame
    return frame.iloc[2][["equity", "inflation"]].tolist()


def test_yearly_changes_in_scenarios_become_levels():
    levels = pytest.approx([1.1 * 1.2, 1.02 * 1.01])
    assert scenarios("Actions (1 + r)", "Inflation en %", ["1,2", "1.1,2", "1.2,1"]) == levels
    rates = ["0,0.02", "0.1,0.02", "0.2,0.01"]
    with pytest.raises(ReadError, match=r"(?s)Equity return.*Taux d'inflation"):
        scenarios("Equity return", "Taux d'inflation", rates)
    assert scenarios("Equity return", "Inflation", rates, meanings={"series": "returns"}) == levels
    kept = scenarios("Equity (total return index)", "CPI", ["1,1", "1.1,1.02", "1.2,1.03"])
    assert kept == [1.2, 1.03]
