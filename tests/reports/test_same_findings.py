"""The Decision page, the board pack and the workbook of a savings fund say the same things."""

import io
import re
from dataclasses import replace
from types import SimpleNamespace

import openpyxl
import pytest

from alm_engine.common.i18n import speaking
from alm_engine.reports import limits_xlsx
from alm_engine.reports.pack import board_pack
from alm_engine.reports.reasons import board_case
from alm_engine.study import load_study, write_example
from pages.decision import case, summary
from tests.pages.texts import text_of
from tests.reports.documents import pages_of
from workers import Jobs, Progress
from workers.adopting import zone_proposal
from workers.embedded import Embedded
from workers.proposing import Proposing

NOW, LATER = "Solvency ratio at 31 Dec 2025, 2026 rules", "Solvency ratio in 2030, 2027 rules"
SMALL = [
    *(f"{view}.scenarios=200" for view in ("asset_view", "asset_liability_view", "solvency")),
    "markets.credit.model=expected_loss",  # under which a limit is in doubt
    "solvency.years=20",  # which draws a caution
    "solvency.reported_ratio=2.22",
]


@pytest.fixture(scope="module")
def proposal(tmp_path_factory):
    """The ratio at the valuation date is neither scored nor bounded here, and must still lead."""
    folder, axis = tmp_path_factory.mktemp("savings"), {"min": 0.05, "max": 0.09, "step": 0.01}
    study = load_study(write_example("savings", folder), overrides=SMALL).changed(
        grid={"axes": {"equity": axis, "property": axis | {"max": 0.07}}},
        scores={name: {} for name in ("total_return", "ruin_probability", "solvency_ratio")},
        accept={"top": 3},
    )
    with Jobs(Embedded(), folder) as jobs:
        jobs.grid(study).wait()
        proposal = zone_proposal(study, jobs.grid(study).confirmed(study))
        return Proposing(jobs, proposal, with_today=True).finished(120)


def outputs_of(proposal):
    decision, told = proposal.source, board_case(proposal)
    book = openpyxl.load_workbook(io.BytesIO(limits_xlsx(proposal)))
    cells = [each for sheet in book for row in sheet.values for each in row if type(each) is str]
    tiles = summary.tiles(decision, proposal.leading)[1].children
    page = [
        summary.lead(decision, Progress("done")),
        *(text_of(line) for tile in tiles for line in tile.children),
        *(text_of(case.answer(each)) for each in told.reasons),
    ]
    pack = " ".join(pages_of(board_pack(proposal)))
    return SimpleNamespace(page=" ".join(page), pack=pack, workbook=" ".join(cells), tiles=tiles)


@pytest.fixture(scope="module")
def outputs(proposal):
    return outputs_of(proposal)


def bare(text):
    """A PDF breaks lines where it will."""
    return re.sub(r"[\s-]", "", text)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_every_finding_is_in_all_three(proposal, language):
    with speaking(language):
        proposal = replace(proposal, limits=proposal.source.limits)  # which hold words
        told, outputs = board_case(proposal), outputs_of(proposal)
    said = [text for each in told.reasons for text in (each.question, *each.answers, *each.details)]
    for sentence in (told.standing, *said):
        for where in ("page", "pack", "workbook"):
            assert bare(sentence) in bare(getattr(outputs, where)), where
    (caution,) = told.cautions
    for sentence in (told.headline, caution, *told.leading):
        assert bare(sentence) in bare(outputs.pack)
        assert sentence in outputs.workbook


def test_the_workbook_has_the_fees_the_noise_the_shock_and_the_drift(outputs):
    for words in ("in fees", "on simulation noise", "“Double hit”:", "would often breach"):
        assert words in outputs.workbook


def test_the_ratio_at_the_valuation_date_leads(proposal, outputs):
    details = proposal.study.fund.details(proposal.target)
    today = f"{details['solvency_today']['ratio']:.0%}"
    first = text_of(outputs.tiles[0])
    assert first.startswith(NOW)
    assert f"Today: {today} Reported today: 222%." in first
    for text in (outputs.pack, outputs.workbook):
        assert text.index(f"{NOW}: {today} today") < text.index("The target scores")


@pytest.mark.parametrize("where", ["page", "pack", "workbook"])
def test_every_ratio_has_its_date_and_rules_and_only_one_is_todays(proposal, outputs, where):
    text = getattr(outputs, where)
    later = f"{proposal.source.today_estimates['solvency_ratio'].value[0]:.0%}"
    assert later != f"{proposal.leading[0].today.value[0]:.0%}"
    assert later in text
    assert not re.search(rf"[Tt]oday(:|'s)? {later}|{later} today", text)
    assert "Today's mix in 2030" in text
    unnamed = text.replace(NOW[1:], "").replace(LATER[1:], "")
    assert not re.findall(r"(?<!Each )(?<!the )[Ss]olvency ratio.{20}", unnamed)


@pytest.mark.parametrize("where", ["page", "pack", "workbook"])
def test_a_fall_in_own_funds_is_named_by_its_threshold(outputs, where):
    assert "own funds below 95% of today's" in getattr(outputs, where)
    assert "ruin" not in getattr(outputs, where).lower()


def test_each_change_is_the_difference_of_the_figures_beside_it(proposal, outputs):
    for tile in outputs.tiles:
        _title, *lines, _meaning = (text_of(each).replace("−", "-") for each in tile.children)
        target, change, today = (float(re.search(r"(-?[\d.]+)(%| pt)", x)[1]) for x in lines)
        assert change == pytest.approx(target - today)
    sheet = openpyxl.load_workbook(io.BytesIO(limits_xlsx(proposal)))["Indicators"]
    for row in sheet.iter_rows(min_row=3, max_row=3 + len(outputs.tiles)):
        pattern = row[1].number_format
        decimals = pattern.count("0") - 1 + 2 * ("%" in pattern)
        target, today, change = (round(cell.value, decimals) for cell in row[1:6:2])
        assert change == pytest.approx(target - today)
