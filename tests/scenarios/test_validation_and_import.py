import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binomtest
from typer.testing import CliRunner

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.readers import ReadOptions
from alm_engine.records import Records
from alm_engine.review import validation_words as words
from alm_engine.review.own_scenarios import with_scenarios, without_scenarios
from alm_engine.review.validation import review
from alm_engine.scenarios import Markets, Shift, generate
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.scenarios.own.reading import read_path, read_scenarios
from alm_engine.scenarios.own.tables import csv_of
from alm_engine.scenarios.validation import targets
from alm_engine.scenarios.validation.bands import Sample, checks_of, independent
from alm_engine.scenarios.validation.report import RISK
from alm_engine.study import Study, load_study
from alm_engine.study.archive import archive_of
from app import main
from tests.scenarios.support import CURVE, draws

RAW = Markets(hull_white={"moment_matching": False})


def read(content, **options):
    return read_scenarios("set.csv", {"set.csv": content}, ReadOptions(**options))


def values(study, *names):
    today = Allocations(np.array([[each.today for each in study.fund.classes]]))
    return [each.value.item() for each in study.fund.evaluate(today, names).estimates.values()]


def failures(paths):
    found = targets.hull_white(paths, RAW, CURVE)
    samples = [Sample(*each[:3], independent(each[3], 2)) for each in found]
    return {each.test for each in checks_of(samples, len(samples)) if not each.passed}


@pytest.fixture(scope="module")
def simbel(real_data):
    return read_path(real_data / "scenarios" / "simbel", ReadOptions())


def test_our_scenarios_pass_at_the_stated_rate():
    sets = (generate("hull_white", RAW, CURVE, draws(20, 20, 10, seed)) for seed in range(100))
    failed = sum(bool(failures(each)) for each in sets)
    assert binomtest(failed, 100, RISK, alternative="greater").pvalue > 0.05


def test_a_wrong_drift_or_volatility_fails():
    paths = generate("hull_white", RAW, CURVE, draws(20, 20))
    assert not failures(paths)
    assert "equity" in failures(replace(paths, equity=paths.equity * 1.005))
    assert "deflator" in failures(replace(paths, deflator=paths.deflator * 0.9995 ** np.arange(21)))
    wild = RAW.changed(hull_white=RAW.hull_white.changed(volatility=0.009))
    assert "swaption" in failures(generate("hull_white", wild, CURVE, draws(20, 20)))


@pytest.mark.parametrize("sampling", ["antithetic", "plain", "sobol"])
@pytest.mark.parametrize(
    "generator", ["three_factor", "vasicek", "cir", "nelson_siegel", "ahlgrim"]
)
def test_real_world_generators_pass(pension, generator, sampling):
    projection = pension.settings.projection.changed(generator=generator, years=10)
    assert review(pension.changed(projection=projection, draws=sampling)).verdict == "passed"


def test_an_imported_set_is_tested_like_ours(pension):
    paths = generate("hull_white", RAW, CURVE, draws(6, 3, 100))

    def report(paths):
        return review(
            with_scenarios(pension, "set.csv", read(b"".join(csv_of([paths]))), ["projection"])
        )

    assert words.headline(report(paths)) == "The scenarios pass all 15 tests, with reservations"
    wrong = report(replace(paths, equity=paths.equity * 1.03))
    assert wrong.verdict == "failed"
    assert "deflated equity" in words.lead(wrong)
    assert report(replace(paths, deflator=None)).verdict == "untested"


@pytest.mark.parametrize(("deflator", "verdict"), [(0.9804, "passed"), (0.9806, "failed")])
def test_a_files_rounding_is_no_failure(pension, deflator, verdict):
    """1 / 1.02 is 0.980392."""
    rows = "".join(f"{k},0,1,1,1,0.02\n{k},1,1.02,1.02,{deflator},0.02\n" for k in range(1, 13))
    reading = read(f"scenario,year,equity,property,deflator,rate_1\n{rows}".encode())
    assert review(with_scenarios(pension, "set.csv", reading, ["projection"])).verdict == verdict


def test_the_command_writes_tables_on_which_the_study_runs_alike(files, tmp_path):
    views = ("asset_view", "asset_liability_view", "solvency")
    small = [*(f"{view}.scenarios=100" for view in views), "solvency.years=10"]
    arguments = [part for each in small for part in ("--set", each)]
    result = CliRunner().invoke(
        main, ["scenarios", str(files["savings"]), "--out", str(tmp_path), *arguments]
    )
    assert result.exit_code == 0, result.output
    found = json.loads((tmp_path / "validation.json").read_text(encoding="utf-8"))
    assert (found["verdict"], tuple(found["sets"])) == ("passed", views)
    short, matched = found["sets"]["solvency"]["remarks"]
    assert "overstate the solvency ratio" in short
    assert "by construction" in matched
    assert abs(found["convergence"]["leakage"][-1]) < 0.01

    ours = load_study(files["savings"], overrides=small)
    for view, indicator, error in (
        ("asset_view", "book_return", 1e-7),
        ("solvency", "solvency_ratio", 0.02),
    ):
        imported = [f"tables.scenarios={tmp_path / view}.csv", f"{view}.generator=imported"]
        theirs = load_study(files["savings"], overrides=[*small, *imported])
        assert values(theirs, indicator) == pytest.approx(values(ours, indicator), rel=error)


def test_moving_a_set_onto_another_curve_is_generating_it_there():
    asked, higher = draws(2, 5, 100), CURVE.shifted(0.01)
    own = OwnSet(read(b"".join(csv_of([generate("hull_white", RAW, CURVE, asked)]))).frame)
    moved, direct = (
        own.risk_neutral(RAW, higher, asked, Shift()),
        generate("hull_white", RAW, higher, asked),
    )
    assert moved.deflator == pytest.approx(direct.deflator, rel=1e-7)
    assert moved.equity == pytest.approx(direct.equity, rel=1e-7)


def test_simbels_set_imports_with_its_unequal_counts_reported(simbel):
    notes, tenth = " ".join(simbel.notes), simbel.frame.query("year == 10")
    assert "equity (50)" in notes
    assert "yield curves (30). The first 30" in notes
    assert "ActionsAutres.csv (49 scenarios)" in notes
    assert tenth["rate_10"].mean() == pytest.approx(0.019847, abs=1e-6)
    assert tuple(tenth.iloc[0][["equity", "deflator"]]) == (0.886708489, 0.940898048)


def test_a_zip_reads_like_its_folder_and_the_index_can_be_chosen(real_data, simbel):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for file in (real_data / "scenarios").rglob("*.csv"):
            archive.write(file, file.relative_to(real_data))
    options = ReadOptions(columns={"equity": "ActionsAutres.csv"})
    frame = read_scenarios("set.zip", {"set.zip": stream.getvalue()}, options).frame
    assert frame.drop(columns="equity").equals(simbel.frame.drop(columns="equity"))
    assert frame["equity"].iloc[10] == 0.885652872


def test_a_ten_year_study_runs_on_it_wherever_it_travels(savings, simbel, tmp_path):
    study = with_scenarios(savings, "simbel", simbel, savings.settings.SIMULATED)
    assert (study.settings.solvency.years, study.settings.solvency.scenarios) == (10, 150)
    book, total, ratio = values(study, "book_return", "total_return", "solvency_ratio")
    assert max(abs(book), abs(total)) < 0.04
    assert 1 < ratio < 5
    (tmp_path / "study.zip").write_bytes(archive_of(study))
    copies = load_study(tmp_path / "study.zip"), Study.from_json(study.to_json())
    saved = Records(tmp_path / "home").add(study, "").study
    assert {each.digest for each in (*copies, saved)} == {study.digest} != {savings.digest}
    assert without_scenarios(study).digest == savings.digest


def test_repeating_a_small_set_keeps_its_mean_and_its_batches_apart(simbel):
    own = OwnSet(simbel.frame)
    returns = own.real_world(Markets(), draws(3), Shift()).equity[:, 0]
    assert returns.mean() == pytest.approx(simbel.frame.query("year == 1")["equity"].mean())
    assert not set(returns[:50]) & set(returns[50:])


def test_a_view_cannot_ask_more_than_the_set_holds(files, real_data):
    use = "asset_view.generator=imported"
    with pytest.raises(InputError, match="has no imported scenarios"):
        load_study(files["savings"], overrides=[use])
    folder = f"tables.scenarios={real_data / 'scenarios' / 'simbel'}"
    with pytest.raises(InputError, match=r"stop after 10 years.\n.*set it to 150"):
        load_study(files["savings"], overrides=[use, folder, "asset_view.years=11"])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("3,1,1.1,1,0.02\n", "", "scenario 3 must have one row for each year from 0 to 1"),
        ("3,1,1.1,", "3,1,-1.1,", "row 7, column 'equity'"),
        ("3,1,1.1,", "3,1,,", "a value is required"),
        ("3,0,1,1,0.02", "3,0,1,1,0.03", "same yield curve"),
        ("rate_1", "yield", "no yield curve"),
        ("property", "land", "Which column holds 'Property'"),
    ],
)
def test_a_faulty_table_is_refused(old, new, cause):
    rows = "".join(f"{k},0,1,1,0.02\n{k},1,1.1,1,0.02\n" for k in range(1, 13))
    with pytest.raises(InputError, match=cause):
        read(f"scenario,year,equity,property,rate_1\n{rows}".replace(old, new, 1).encode())
