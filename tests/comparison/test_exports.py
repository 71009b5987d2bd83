import io
import re

import openpyxl
import pandas as pd
import pytest

from alm_engine.reports import Provenance
from alm_engine.reports.accounts import Subject, accounts_csv, accounts_xlsx
from alm_engine.review.comparison import paths_of

SUBJECT = Subject("=Bold <b>", {"w_equity": 0.16}, 77, "Scenario 77.", 2025, "EUR")
PROVENANCE = Provenance("Fund", "abc123", 7)


@pytest.fixture
def accounts(case):
    return paths_of(case[0]).accounts(case[1], 77)


def test_the_csv_alone_shows_that_the_accounts_balance_and_roll(accounts):
    table = pd.read_csv(io.BytesIO(accounts_csv(accounts, SUBJECT, PROVENANCE)))
    years = [name for name in table if name.isdigit()]
    totals = table[table.is_total].set_index("statement")[years]
    sums = table[~table.is_total].groupby("statement")[years].sum(min_count=1).loc[totals.index]
    rounding = 1e-11 * totals.loc["assets", "2025"]
    assert sums.to_numpy() == pytest.approx(totals.to_numpy(), abs=rounding, nan_ok=True)
    assert totals.loc["assets"].tolist() == pytest.approx(totals.loc["liabilities"].tolist())
    opening, closing = (
        table[table.line == key][years].to_numpy() for key in ("opening", "closing")
    )
    assert len(opening) >= 2
    assert (opening[:, 2:] == closing[:, 1:-1]).all()
    assert not table.duplicated(["statement", "line"]).any()
    basis = table[["allocation", "scenario", "w_equity", "study_hash", "seed"]].drop_duplicates()
    assert basis.to_numpy().tolist() == [["'=Bold <b>", 77, 0.16, "abc123", 7]]


def test_the_workbooks_formulas_give_the_models_totals(accounts):
    content = accounts_xlsx(accounts, SUBJECT, PROVENANCE)
    formulas, values = (openpyxl.load_workbook(io.BytesIO(content), data_only=d) for d in (0, 1))
    sheet, seen = values["Accounts"], set()
    for cell in (cell for row in formulas["Accounts"] for cell in row if cell.data_type == "f"):
        kind, first, last = re.match(r"=(\w+)\((\w+)[:-](\w+)", cell.value).groups()
        if kind == "SUM":
            worked_out = sum(each.value for (each,) in sheet[first:last])
        else:
            worked_out = sheet[first].value - sheet[last].value
            assert sheet[first].value > 100
        assert worked_out == pytest.approx(sheet[cell.coordinate].value, abs=1e-4)
        seen.add(kind)
    assert seen == {"SUM", "ROUND"}
    basis = [cell for row in formulas["Basis"] for cell in row if cell.value is not None]
    assert {"=Bold <b>", "abc123", "7", 0.16} <= {cell.value for cell in basis}
    assert all(cell.data_type != "f" for cell in basis)
