import csv
import io
import json

import pytest
from pypdf import PdfReader
from typer.testing import CliRunner

from alm_engine.fund.kinds import kind_named
from alm_engine.study import PRESETS, write_example
from alm_engine.study.keys import keys_of
from app import main
from tests.pages.french import english_in
from tests.pages.studies import write_small_study
from tests.reports.documents import pages_of

MARKUP = '=1+1 *Œuvre* #panic("x") $a_b$ <b>\\ // «\u202fÉté\u202f»'


def alm(*arguments):
    return CliRunner().invoke(main, [str(each) for each in arguments])


def report(study, folder, *options):
    result = alm("report", study, "--out", folder / "pack.pdf", *options)
    assert result.exit_code == 0, result.output
    done = [line for line in result.stderr.splitlines() if line.endswith(("done.", "terminé."))]
    assert len(done) == len(set(done)) > 0
    return (folder / "pack.pdf").read_bytes()


def test_the_pack_tells_the_figures_of_a_run_and_of_its_shocks(tmp_path):
    shocks = {"crash": {"label": "Crash", "equity": -0.9}, "boon": {"label": "Boon", "equity": 0.5}}
    accept = {"require": {"worst_funding": {"min": 0.75}}}
    study = write_small_study(tmp_path, name=MARKUP, shocks=shocks, accept=accept)
    alm("run", study, "--out", tmp_path, "--also", "worst_funding@crash")
    limits = json.loads((tmp_path / "limits.json").read_text())["limits"]
    with (tmp_path / "results.csv").open(encoding="utf-8") as results:
        rows = list(csv.DictReader(results))
    (target,) = (r for r in rows if all(float(r[f"w_{c}"]) == limits[c]["target"] for c in limits))
    pdf = report(study, tmp_path)
    first, why, _map, against, assumed = pages_of(pdf)
    assert " ".join(MARKUP.split()) in first
    assert f"{limits['equity']['max']:.0%} equity" in first
    assert "“Boon”: yes" in why
    inside = [
        float(row["worst_funding@crash"]) >= 0.75
        for row in rows
        if all(c["min"] <= float(row[f"w_{name}"]) <= c["max"] for name, c in limits.items())
    ]
    assert "After “Crash”, only some allocations inside the limits meet" in first
    assert "“Crash”: only in part" in why
    assert f"still pass: {sum(inside)} of {len(inside)}." in why
    before, after = (float(target[name]) for name in ("worst_funding", "worst_funding@crash"))
    assert f"from {before:.1%} to {after:.1%} at the target" in why
    assert f"{float(target['funding']):.1%} ±" in against
    assert "Scenarios 400" in assumed
    pages = PdfReader(io.BytesIO(pdf)).pages
    fonts = [font.get_object() for page in pages for font in page["/Resources"]["/Font"].values()]
    assert all("SourceSansPro" in font["/BaseFont"] for font in fonts)


def test_a_front_is_reported_from_its_log(tmp_path):
    optimiser = {"criteria": ["funding", "worst_funding"], "population": 12}
    genes = {"index_linked_share": [0.6, 0.9]}
    study = write_small_study(tmp_path, optimiser=optimiser | {"genes": genes})
    alm("optimise", study, "--generations", 2, "--out", tmp_path)
    equity = json.loads((tmp_path / "limits.json").read_text())["limits"]["equity"]
    pages = pages_of(report(study, tmp_path, "--replay", tmp_path / "steering.json"))
    assert f" {round(100 * equity['target'], 1):g}% " in pages[0].partition("Equity")[2][:30]
    assert "On the front" in pages[2]
    assert "of the bonds are index-linked" in pages[2]
    assert "Rebalancing period" in pages[4]
    assert "Index-linked share" not in pages[4]  # the study's own, which the search replaced


def test_imported_results_are_marked_as_estimates_and_numbers_follow_the_language(tmp_path):
    pages = pages_of(report(write_example("results", tmp_path), tmp_path, "--lang", "fr"))
    assert "31 déc. 2025" in pages[0]
    assert pages[2].count("≈") >= 128  # the example holds 16 of its 144 allocations
    assert "≈2,62" in pages[3]
    assert "Imported results (example)" in pages[0]


def test_the_french_pack_has_five_pages_and_no_english(tmp_path):
    shocks = {name: name for name in PRESETS}
    study = write_small_study(tmp_path, name="Fonds", shocks=shocks)
    pages = pages_of(report(study, tmp_path, "--lang", "fr"))
    assert len(pages) == 5
    assert not english_in([each for page in pages for each in page.split(". ")])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--out", "pack.docx"], "name a PDF file"),
        (["--out", "pack.pdf", "--lang", "xx"], "--lang"),
        (["--out", "pack.pdf", "--set", "accept.min_score=999"], "The binding rule"),
    ],
)
def test_bad_requests_leave_no_pack(tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    result = alm("report", write_example("results", tmp_path), *options)
    assert (result.exit_code, list(tmp_path.glob("pack.*"))) == (2, [])
    assert cause in result.output


@pytest.mark.parametrize("model", ["savings", "pension"])
def test_every_assumption_that_the_pack_lists_exists(model):
    listed = kind_named(model).key_settings
    assert listed
    assert [key for key in listed if not keys_of(model).at(key.split("."))] == []
