"""A worksheet written from top to bottom, in the house style."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

Style: TypeAlias = Mapping[str, Any]

TEAL = "#0B7285"
HEADER: Style = {"bold": True, "font_color": "white", "bg_color": TEAL, "text_wrap": True}
RULED: Style = {"bottom": 1, "bottom_color": "#DEE2E6"}
LINE_HEIGHT = 15  # points


class Formula(NamedTuple):
    """A live formula and its result."""

    text: str  # never users' text
    result: float  # for readers that do not calculate; the cell is blank if it is NaN


class Cell(NamedTuple):
    """A value and its XlsxWriter format."""

    value: str | float | Formula | None
    style: Style = MappingProxyType({})


def figure(value: float | Formula | None, pattern: str, **style: Any) -> Cell:
    """Return the cell of a number, shown with this pattern."""
    return Cell(value, {"num_format": pattern, "align": "right", **style})


class SheetWriter:
    """Writes one worksheet, row after row."""

    def __init__(self, book: Any, name: str, widths: Sequence[float]) -> None:
        self._book = book
        self._sheet = book.add_worksheet(name)
        self._widths = widths
        self._formats: dict[frozenset[tuple[str, Any]], Any] = {}
        self._row = 0
        self._sheet.hide_gridlines(2)
        self._sheet.set_landscape()
        self._sheet.set_paper(9)  # A4
        self._sheet.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self._sheet.set_column(column, column, width)

    @property
    def next_row(self) -> int:
        """The number of the next row, from 1 as in a formula."""
        return self._row + 1

    def freeze(self) -> None:
        """Keep the first column, and the rows written so far, in sight."""
        self._sheet.freeze_panes(self._row, 1)

    def heading(self, text: str) -> None:
        """Write a heading, after a blank row unless it is the first."""
        self._row += bool(self._row)
        self.row([Cell(text, {"bold": True, "font_size": 14, "font_color": TEAL})])

    def paragraph(self, text: str, style: Style | None = None) -> None:
        """Write text wrapped across the sheet. Its height is set here, as Excel would not."""
        self._sheet.merge_range(self._row, 0, self._row, len(self._widths) - 1, "")
        self._sheet.set_row(self._row, LINE_HEIGHT * math.ceil(len(text) / sum(self._widths)))
        self.row([Cell(text, {"text_wrap": True, "valign": "top"})], style)

    def header(self, titles: Sequence[str]) -> None:
        """Write the titles of a column of names, then of columns of figures."""
        first, *others = titles
        self.row([Cell(first), *(Cell(each, {"align": "right"}) for each in others)], HEADER)

    def table(self, titles: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """Write titles and rows. Each title is aligned like its column."""
        sides = [cell.style.get("align", "left") for cell in rows[0]] if rows else []
        self.row([Cell(t, {"align": s}) for t, s in zip(titles, sides, strict=False)], HEADER)
        for cells in rows:
            self.row(cells, RULED)

    def row(self, cells: Iterable[Cell], shared: Style | None = None) -> None:
        """Write a row. Text stays text, so that it never starts a formula or a link."""
        for column, (value, style) in enumerate(cells):
            look = self._format({**(shared or {}), **style})
            if isinstance(value, str):
                self._sheet.write_string(self._row, column, value, look)
            elif isinstance(value, Formula) and math.isfinite(value.result):
                self._sheet.write_formula(self._row, column, value.text, look, value.result)
            elif value is None or isinstance(value, Formula) or not math.isfinite(value):
                self._sheet.write_blank(self._row, column, None, look)
            else:
                self._sheet.write_number(self._row, column, value, look)
        self._row += 1

    def _format(self, style: Style) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(dict(style))
        return self._formats[key]
