"""The limits and what they rest on, as a workbook for people to read."""

import io
from itertools import product
from typing import Any

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Estimate, Indicator
from alm_engine.reports.figures import Measured, with_error
from alm_engine.reports.front import FrontTable
from alm_engine.reports.limit_rows import LimitRow, decimals_of, row_groups
from alm_engine.reports.proposal import Proposal
from alm_engine.reports.provenance import Provenance
from alm_engine.reports.reasons import board_case
from alm_engine.reports.sheet import HEADER, RULED, Cell, SheetWriter, figure
from alm_engine.scoring import Decision, Slice, Zone
from alm_engine.scoring.drift import Drift
from alm_engine.scoring.grid import ABSENT

WEIGHT = "0.00%"
POINTS = "0.0"
ESTIMATED = N_("≈ marks a figure that is estimated from other allocations, not projected.")
MUTED = {"font_color": "#5C636A"}
WRAPPED = {"text_wrap": True, "indent": 1}
SHAPES = {
    "linear": N_("Linear"),
    "square_root": N_("Square root"),
    "power": N_("Power {exponent}"),
    "points": N_("Own points: {points}"),
}


def limits_xlsx(proposal: Proposal) -> bytes:
    """Return the workbook: the decision on the first sheet, then the zone or the front."""
    import xlsxwriter

    stream, source = io.BytesIO(), proposal.source
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        _limits(book, proposal)
        _indicators(book, proposal)
        if isinstance(source, Decision):
            _scores(book, source.zone)
            _estimates(book, source)
            _scales(book, source)
        else:
            _front(book, source)
    return stream.getvalue()


def _limits(book: Any, proposal: Proposal) -> None:
    limits, case, drifts = proposal.limits, board_case(proposal), proposal.drift.drifts
    sheet = SheetWriter(book, _("Limits"), [28, 12, 12, 12, 12, 28, 14, 14])
    sheet.heading(_("Investment limits"))
    for text in (case.headline, *case.leading, case.standing, *case.cautions):
        sheet.paragraph(text)
    titles = [_("Class"), _("Min"), _("Target"), _("Max"), _("Today"), ""]
    sheet.header([*titles, _("Chance of a breach"), ""])
    for title, rows in row_groups(limits):
        if title:
            sheet.row([Cell(title, {"italic": True, **MUTED})])
        for row in rows:
            cells = [*_limit(row), *_breach(drifts.get(row.name))]
            sheet.row(cells, {**RULED, **(MUTED if title else {})})
    if len(limits.limited) < len(limits.classes):
        sheet.paragraph(_("Ranges that follow are rounded outwards."))
    for reason in case.reasons:
        sheet.heading(reason.question)
        for text in reason.answers:
            sheet.paragraph(text)
        for text in reason.details:
            sheet.paragraph(text, MUTED)
    sheet.heading(_("How they were chosen"))
    for text in filter(None, (limits.basis, *limits.notes)):
        sheet.paragraph(text)
    write_provenance(sheet, proposal.provenance)


def _limit(row: LimitRow) -> list[Cell]:
    """Each number shows the decimals that it has on the page."""
    cells = [Cell(row.limit.label)]
    for place, share in enumerate(row.figures):
        decimals = decimals_of(share or 0, row.decimals)
        cells.append(figure(share, f"0.{'0' * decimals}%", bold=place == 1))
    remark = _("Today's mix differs") if row.limit.follows else _("Outside the limits today")
    return [*cells, Cell(remark if row.arrow else None, {"indent": 1})]


def _breach(drift: Drift | None) -> list[Cell]:
    remark = _("Too tight") if drift and drift.flagged else None
    return [figure(drift.chance if drift else None, "0%"), Cell(remark, {"indent": 1})]


def write_provenance(sheet: SheetWriter, provenance: Provenance) -> None:
    """Add the study's name, hash and seed, and the product's version, to a sheet."""
    sheet.heading(_("Provenance"))
    titles = (_("Study"), _("Study hash"), _("Seed"), _("ALM Cockpit version"))
    for title, value in zip(titles, provenance.as_dict().values(), strict=True):
        sheet.row([Cell(title), Cell(formatting.MISSING if value is None else str(value))])


def _indicators(book: Any, proposal: Proposal) -> None:
    rows, source, measured = [], proposal.source, proposal.measured
    for each in measured:
        indicator, told = each.indicator, Cell(_as_on_the_page(each), WRAPPED)
        figures = _against(
            each.target, each.today, _pattern(indicator), indicator.decimals, indicator.unit.scale
        )
        meaning = Cell(f"{indicator.explanation} {indicator.note}".strip(), WRAPPED)
        rows.append([Cell(indicator.title, {"text_wrap": True}), *figures, told, meaning])
    if isinstance(source, Decision):
        totals = source.scores.total[[proposal.row]], source.today_scores.total
        figures = _against(*totals, POINTS, 1, 1)
        rows.append([Cell(_("Total score"), {"bold": True}), *figures, Cell(None), Cell(None)])
    sheet = SheetWriter(book, _("Indicators"), [40, *[11] * 6, 34, 60])
    sheet.heading(_("The target against today's mix"))
    error = _("Standard error")
    titles = [_("Target"), error, _("Today's mix"), error, _("Change"), error]
    sheet.table([_("Indicator"), *titles, _("With margins of error at 95%"), _("Meaning")], rows)
    sheet.paragraph(_("A change is the difference between the two figures as they are shown."))
    sheet.paragraph(_("The error of a change is measured on the same scenarios for both."))
    if any(one.estimated[0] for each in measured for one in (each.target, each.today) if one):
        sheet.paragraph(_(ESTIMATED))


def _as_on_the_page(measured: Measured) -> str:
    lines = [with_error(measured.indicator, measured.target)]
    if against := measured.against:
        lines += [f"{against.verdict} {against.change}", against.baseline]
    return "\n".join(filter(None, [*lines, measured.reported]))


def _against(
    target: Estimate, today: Estimate | None, pattern: str, decimals: int, scale: float
) -> list[Cell]:
    """`pattern` shows a figure times `scale`, to `decimals`."""
    unknown = target.batches * np.nan
    today = today or Estimate(target.value * np.nan, unknown)
    paired = today.batches.shape == target.batches.shape
    change = target - today if paired else Estimate(target.value - today.value, unknown)
    shown = formatting.shown_difference(target.value[0], today.value[0], decimals, scale=scale)
    columns = (
        (target, target.value[0], pattern),
        (today, today.value[0], pattern),
        (change, shown, f"+{pattern};-{pattern};{pattern}"),
    )
    return [
        cell
        for each, value, look in columns
        for cell in (figure(value, _marked(look, each.estimated[0])), _error(each.se[0], pattern))
    ]


def _marked(pattern: str, estimated: bool) -> str:
    """The cell stays a number. Each part of the pattern is for one sign."""
    parts = pattern.split(";") if ";" in pattern else [pattern, f"-{pattern}"]
    return ";".join(f'"≈"{part}' for part in parts) if estimated else pattern


def _error(value: float, pattern: str) -> Cell:
    finer = pattern.replace("0.", "0.0") if "." in pattern else pattern.replace("0", "0.0")
    return figure(value, finer, **MUTED)


def _pattern(indicator: Indicator) -> str:
    return indicator.unit.pattern(indicator.decimals)


def _scores(book: Any, zone: Zone) -> None:
    grid = zone.grid
    if len(grid.axes) < 2:
        return
    x, y, *others = grid.axes
    sheet = SheetWriter(book, _("Scores"), [24, *[8] * max(len(grid.levels[x]), 8)])
    sheet.heading(_("Total score of each allocation"))
    sheet.paragraph(
        _(
            "Dark and framed: within the limits, with the target underlined. "
            "Light and bold: accepted. Grey: rejected."
        )
    )
    if zone.estimated.any():
        sheet.paragraph(_(ESTIMATED))
    for held in product(*(grid.levels[axis] for axis in others)):
        _matrix(sheet, zone, grid.slice(x, y, dict(zip(others, held, strict=True))))


def _matrix(sheet: SheetWriter, zone: Zone, view: Slice) -> None:
    labels = zone.grid.labels
    held = [f"{labels[a]} {formatting.percent(w, 2, trim=True)}" for a, w in view.at.items()]
    sheet.heading(", ".join(held))
    corner = Cell(f"{labels[view.y]} ↓  {labels[view.x]} →")
    sheet.row([corner, *(figure(level, WEIGHT) for level in view.x_levels)], HEADER)
    for level, cells in zip(view.y_levels[::-1], view.cells[::-1], strict=True):
        sheet.row([figure(level, WEIGHT, **HEADER), *(_score(zone, cell) for cell in cells)])


def _score(zone: Zone, cell: int) -> Cell:
    if cell == ABSENT:
        return Cell(None)
    style: dict[str, Any] = {"font_color": "#5C636A", "bg_color": "#F1F3F5"}
    if zone.inside[cell]:
        style = {"bold": True, "font_color": "white", "bg_color": "#0B5563", "border": 1}
        style |= {"border_color": "#F08C00", "underline": int(cell == zone.target)}
    elif zone.accepted[cell]:
        style = {"bold": True, "bg_color": "#C5EBF0"}
    return figure(zone.total[cell], _marked(POINTS, zone.estimated[cell]), **style)


def _estimates(book: Any, decision: Decision) -> None:
    grid, cells = decision.grid, np.flatnonzero(decision.zone.estimated)
    if not len(cells):
        return
    columns = [
        (grid.labels[axis], [figure(grid.levels[axis][k], WEIGHT) for k in places])
        for axis, places in zip(grid.axes, grid.positions[cells].T, strict=True)
    ]
    columns += _with_errors(_("Total score"), decision.scores.total[cells], POINTS)
    for name, estimate in decision.estimates.items():
        indicator = decision.indicators[name]
        columns += _with_errors(indicator.title, estimate[cells], _pattern(indicator))
    _by_columns(book, _("Estimates"), _("The estimated allocations, with their errors"), columns)


def _with_errors(title: str, estimate: Estimate, pattern: str) -> list[tuple[str, list[Cell]]]:
    values = zip(estimate.value, estimate.estimated, strict=True)
    return [
        (title, [figure(value, _marked(pattern, estimated)) for value, estimated in values]),
        (_("Standard error"), [_error(error, pattern) for error in estimate.se]),
    ]


def _by_columns(book: Any, name: str, heading: str, columns: list[tuple[str, list[Cell]]]) -> None:
    sheet = SheetWriter(book, name, [13] * len(columns))
    sheet.heading(heading)
    titles, cells = zip(*columns, strict=True)
    sheet.table(titles, list(zip(*cells, strict=True)))


def _scales(book: Any, decision: Decision) -> None:
    rows = []
    for name, scale in decision.scales.items():
        indicator, points = decision.indicators[name], decision.scores.points[name].value
        pairs = (
            f"{indicator.unit.exact(level)} → {formatting.number(given, 2, trim=True)}"
            for level, given in sorted(scale.points or ())
        )
        shape = _(SHAPES[scale.shape]).format(
            exponent=formatting.number(scale.exponent or 1, 3, trim=True), points="; ".join(pairs)
        )
        at_target = None if decision.zone.target is None else points[decision.zone.target]
        today = decision.today_scores.points[name].value[0]
        rows.append(
            [
                Cell(indicator.title, {"text_wrap": True}),
                *(figure(level, _pattern(indicator)) for level in decision.levels(name)),
                *(figure(each, POINTS) for each in (*scale.span, scale.floor, at_target, today)),
                Cell(shape, WRAPPED),
            ]
        )
    sheet = SheetWriter(book, _("Scales"), [34, *[11] * 7, 36])
    sheet.heading(_("How indicators become points"))
    levels = [_("Worst level"), _("Best level"), _("Fewest points"), _("Most points"), _("Floor")]
    sheet.table([_("Indicator"), *levels, _("Target"), _("Today's mix"), _("Shape")], rows)
    for warning in decision.warnings.values():
        sheet.paragraph(warning)


def _front(book: Any, front: FrontTable) -> None:
    count, labels = len(front.allocations), [each.label for each in front.classes]
    columns = [("", [Cell(_("Target") if row == front.target else None) for row in range(count)])]
    settings = [(label, front.allocations.weights[:, k], WEIGHT) for k, label in enumerate(labels)]
    for lever, values in front.allocations.levers.items():
        if lever == "final_weights":
            final = _("{label} at the horizon")
            settings += [
                (final.format(label=x), values[:, k], WEIGHT) for k, x in enumerate(labels)
            ]
        elif lever == "rebalancing_period":
            settings.append((_("Years between rebalancings"), values, "0"))
        else:
            settings.append((_("Index-linked share"), values, WEIGHT))
    columns += [(title, [figure(v, shown) for v in values]) for title, values, shown in settings]
    for name, estimate in front.estimates.items():
        indicator = front.indicators[name]
        columns += _with_errors(indicator.title, estimate, _pattern(indicator))
    _by_columns(book, _("Front"), _("Allocations on the front"), columns)
