"""Workbooks to fill in, one for each kind of table."""

import io

from alm_engine.common.i18n import _
from alm_engine.readers import KINDS
from alm_engine.reports.sheet import HEADER, Cell, SheetWriter

_RATE = {"num_format": "0.00%"}


def template(kind: str) -> bytes:
    """Return a table's template: headers, a row to overwrite, and a sheet that explains them."""
    import xlsxwriter

    columns, stream = KINDS[kind].columns or KINDS[kind].examples, io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        table = SheetWriter(book, kind, [18] * len(columns))
        table.row([Cell(each.name) for each in columns], HEADER)
        table.row(
            Cell(None if each.example == "" else each.example, _RATE if each.unit == "rate" else {})
            for each in columns
        )
        guide = SheetWriter(book, _("Help"), [20, 26, 12, 80])
        rows = [
            [each.name, _(each.label), _("yes") if each.required else _("no"), _(each.help)]
            for each in columns
        ]
        titles = [_("Column"), _("Meaning"), _("Required"), _("Notes")]
        guide.table(titles, [[Cell(text) for text in row] for row in rows])
    return stream.getvalue()
