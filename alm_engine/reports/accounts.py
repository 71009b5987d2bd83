"""The yearly accounts of one allocation in one scenario, for an auditor."""

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.fund.paths import Line, Scenario, Statement, YearlyAccounts
from alm_engine.reports.provenance import Provenance
from alm_engine.reports.sheet import HEADER, RULED, Cell, Formula, SheetWriter, figure
from alm_engine.reports.text import table_csv
from alm_engine.reports.workbook import write_provenance

PATTERNS = {"amount": "#,##0;-#,##0;0", "rate": "0.000%", "factor": "0.000000"}
TOTAL = {"bold": True, "top": 1}


@dataclass(frozen=True)
class Subject:
    """The allocation and scenario of some accounts: enough to compute them again."""

    label: str
    strategy: Mapping[str, float]  # weights and levers, named as in `front.csv`
    scenario: Scenario
    description: str  # of the scenario
    first_year: int
    currency: str


def accounts_csv(accounts: YearlyAccounts, subject: Subject, provenance: Provenance) -> bytes:
    """Return a row per line and a column per year. Keys are the same in every language."""
    rows = [
        (each, line) for each in accounts.statements for line in (*each.lines, each.total) if line
    ]
    rows.append((Statement(key="check", lines=()), accounts.imbalance))
    columns: dict[str, Any] = {
        "statement": [each.key for each, _line in rows],
        "line": [line.key for _each, line in rows],
        "label": [line.title for _each, line in rows],
        "is_total": [line is each.total for each, line in rows],
        "unit": [subject.currency if line.unit == "amount" else "fraction" for _each, line in rows],
    }
    for date, year in enumerate(_years(accounts, subject)):
        columns[year] = [float(line.values[date]) for _each, line in rows]
    constants = {"allocation": subject.label, "scenario": subject.scenario, **subject.strategy}
    return table_csv(columns | {key: [v] * len(rows) for key, v in constants.items()}, provenance)


def accounts_xlsx(accounts: YearlyAccounts, subject: Subject, provenance: Provenance) -> bytes:
    """Return the accounts as a workbook whose totals and checks are live formulas."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        _accounts(book, accounts, subject)
        _basis(book, subject, provenance)
    return stream.getvalue()


def _years(accounts: YearlyAccounts, subject: Subject) -> list[str]:
    return [str(subject.first_year + date) for date in range(accounts.dates)]


def _accounts(book: Any, accounts: YearlyAccounts, subject: Subject) -> None:
    years = _years(accounts, subject)
    sheet = SheetWriter(book, _("Accounts"), [58, *[16] * len(years)])
    sheet.heading(_("Yearly accounts: {allocation}").format(allocation=subject.label))
    sheet.row([Cell(subject.description)])
    note = _("In {currency}. Outflows are negative, and each total is the sum of the lines above.")
    sheet.row([Cell(note.format(currency=subject.currency))])
    sheet.row([Cell(None), *(Cell(year, {"align": "right"}) for year in years)], HEADER)
    sheet.freeze()
    totals = []
    for each in accounts.statements:
        sheet.heading(each.title)
        first = sheet.next_row
        for line in each.lines:
            sheet.row(_cells(line), RULED)
        if each.total:
            totals.append(sheet.next_row)
            sheet.row(_cells(each.total, f"=SUM({{0}}{first}:{{0}}{totals[-1] - 1})"), TOTAL)
        if each is accounts.statements[1]:
            check = accounts.imbalance.replaced(values=accounts.imbalance.values.round(2) + 0.0)
            sheet.row(
                _cells(check, f"=ROUND({{0}}{totals[0]}-{{0}}{totals[1]},2)"), {"italic": True}
            )


def _cells(line: Line, formula: str = "") -> Sequence[Cell]:
    """`formula` has {0} for the column's letters."""
    from xlsxwriter.utility import xl_col_to_name

    cells = [Cell(line.title)]
    for column, value in enumerate(line.values.tolist(), start=1):
        content = Formula(formula.format(xl_col_to_name(column)), value) if formula else value
        cells.append(figure(content, PATTERNS[line.unit]))
    return cells


def _basis(book: Any, subject: Subject, provenance: Provenance) -> None:
    sheet = SheetWriter(book, _("Basis"), [32, 16, 48])
    sheet.heading(_("Scenario"))
    sheet.paragraph(subject.description)
    sheet.paragraph(
        _(
            "The first column is today's balance sheet. The trades that reach the allocation, "
            "and any shock, are part of {year}."
        ).format(year=subject.first_year + 1)
    )
    sheet.heading(subject.label)
    for name, value in subject.strategy.items():
        sheet.row([Cell(name), figure(value, "General")], RULED)
    write_provenance(sheet, provenance)
