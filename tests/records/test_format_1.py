"""Files as the first release wrote them. Every later one must open them: never regenerate them."""

import shutil
from pathlib import Path

import pytest

from alm_engine.records import Records
from alm_engine.study import load_study
from alm_engine.study.drafts import problems

FOLDER = Path(__file__).with_name("format_1")


@pytest.fixture
def old(tmp_path):
    shutil.copy(FOLDER / "records.sqlite", tmp_path)
    return Records(tmp_path)


def test_its_studies_open_and_match_their_exports(old):
    assert [each.name for each in old.studies()] == ["Small scheme", "Small fund"]
    for listed in old.studies():
        study = old.open(listed.id).study
        assert study.digest == load_study(FOLDER / f"{listed.model}.zip").digest
        weights = {each.name: each.today for each in study.fund.classes}
        # The savings fund holds 180 of shares in 1,040 of assets.
        assert weights.get("actions", weights.get("equity")) == pytest.approx(
            {"savings": 180 / 1040, "pension": 0.3}[listed.model]
        )


def test_its_history_reads_and_goes_on(old):
    latest = old.studies()[1]
    assert (latest.version, latest.author) == (2, "reviewer")
    assert latest.story({}) == [
        "Markets › Equity › Volatility: from 18% to 20%.",
        "Asset lines › bonds.csv, row 2 › Coupon rate: from 3% to 3.5%.",
        "Lapse table: from none to lapses.csv (1 row).",
    ]
    back = old.restore(latest.id, 1, based_on=2, author="later")
    assert back.study.tables.frames["assets"]["coupon"].iloc[0] == 0.03


def test_its_draft_and_its_mapping_are_still_there(old):
    (kept,) = old.drafts.unfinished()
    assert [each.area for each in problems(kept.draft)] == ["assumptions", "balance", "grid"]
    assert old.uploads.recall("layout") == {"columns": {"market_value": "A"}}
