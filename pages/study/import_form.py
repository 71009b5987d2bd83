"""How a dropped file was understood, and the controls that correct it."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from alm_engine.common.i18n import _
from alm_engine.readers import KINDS, Column, Question, ReadError, Reading, Source
from alm_engine.readers.reading import Conversion
from alm_engine.readers.words import slug
from pages._ui import WHOLE, alert, graph, number_input, options_of
from pages.study.blocks import MOST_LISTED, bullets
from pages.study.table_pictures import table_picture
from pages.study.tables_shown import preview, row_count, scrolling, totals

UNREAD = "\u2205"  # stands for the empty header that leaves a column unread
MOST_CLASSES = 30
WHEN_OPEN = {"keepMounted": False}  # or every list of headers is drawn, hidden, at each answer
FAULTS_BESIDE_A_QUESTION = 5  # its answer often clears them all


def understanding(kind: str, outcome: Reading | ReadError, currency: str) -> list[Any]:
    """What was read and converted, or the questions that stand in the way."""
    if isinstance(outcome, Reading):
        facts = {_("Read"): row_count(len(outcome.frame)), **totals(kind, outcome.frame, currency)}
        if outcome.sheet:
            facts[_("Sheet")] = outcome.sheet
        tiles = [html.Div([html.Dt(label), html.Dd(value)]) for label, value in facts.items()]
        notes = [n for n in outcome.notes if n not in {each.text for each in outcome.conversions}]
        assumed = alert([_("What was assumed"), bullets(notes)]) if notes else None
        return [
            html.Dl(tiles, className="study-facts"),
            _conversions(outcome.conversions),
            _picture(kind, outcome, currency),
            assumed,
            preview(kind, outcome.frame),
        ]
    asked = [str(each) for each in outcome.questions]
    faults = [each for each in outcome.problems if not each.endswith(tuple(asked))]
    questions = [_question(each) for each in outcome.questions]
    if any(each.key == "class" and each.option == "columns" for each in outcome.questions):
        label = _("Or, if its lines are all of one class, what is that class called?")
        questions.append(
            dmc.TextInput(id=_id("asset_class", where="question"), label=label, debounce=True)
        )
        faults = [each for each in faults if "'asset_class'" not in each]
    sample = [list(row) for row in outcome.sample]
    return [
        html.Div(questions, className="study-questions") if questions else None,
        alert(bullets(faults, FAULTS_BESIDE_A_QUESTION if questions else MOST_LISTED), "error")
        if faults
        else None,
        scrolling(_("The first rows of the file"), list(outcome.headers), sample)
        if sample
        else None,
    ]


def _conversions(conversions: Sequence[Conversion]) -> html.Div | None:
    """Each with the answer behind it, which can be changed."""
    fields = [
        _select(
            _id(each.question.option, each.question.key),
            each.question.choices,
            each.answer,
            label=each.text or each.question.text,
            size="xs",
        )
        for each in conversions
    ]
    title = html.H3(_("How the figures were understood"))
    return html.Div([title, *fields], className="study-conversions") if fields else None


def _picture(kind: str, reading: Reading, currency: str) -> html.Div | None:
    if (drawn := table_picture(kind, reading.frame, currency)) is None:
        return None
    title, figure = drawn
    return html.Div([html.H3(title), graph("study-import-picture", title, 200, figure)])


def controls(kind: str, outcome: Reading | ReadError, answers: Mapping[str, Any]) -> html.Div:
    """The lists and fields that change how the file's columns and options are read."""
    mappable = outcome.headers and KINDS[kind].columns
    sections: dict[str, Any] = {_("Columns"): _columns(kind, outcome, answers)} if mappable else {}
    sections[_("Options")] = html.Div(_options(kind, outcome, answers), className="study-options")
    groups = [
        html.Div([html.H3(title), content], className="stack")
        for title, content in sections.items()
    ]
    return html.Div(groups, className="study-controls")


def _id(option: str, key: str | None = None, *, where: str = "chosen") -> dict[str, str]:
    """The key may be a cell of the user's, so it travels in hexadecimal."""
    entry = "-" if key is None else key.encode().hex()
    return {"option": option, "key": entry, "where": where}


def key_of(id: Mapping[str, str]) -> str | None:
    """The column or class that a control's id stands for, if any."""
    return None if id["key"] == "-" else bytes.fromhex(id["key"]).decode()


def _select(
    id: dict[str, str], choices: Mapping[str, str], value: str | None, **props: Any
) -> dmc.Select:
    data = options_of(choices)
    return dmc.Select(
        id=id, data=data, value=value, searchable=len(data) > 12, comboboxProps=WHEN_OPEN, **props
    )


def _question(question: Question) -> Any:
    id, label = _id(question.option, question.key, where="question"), question.text
    if question.option == "units" and question.key:
        label = f"{question.text} ({question.key})"
    if question.choices:
        return _select(id, question.choices, None, label=label, placeholder=_("Choose"))
    return dmc.TextInput(id=id, label=label, debounce=True)


def _columns(kind: str, outcome: Reading | ReadError, answers: Mapping[str, Any]) -> html.Table:
    sources = {each.name: each for each in outcome.sources} if isinstance(outcome, Reading) else {}
    rows = [
        _column(column, sources.get(name), outcome, answers)
        for name, column in KINDS[kind].by_name.items()
        if column not in KINDS[kind].evidence
        or name in sources
        or name in answers.get("columns", {})
    ]
    top = html.Tr(
        [html.Th(title, scope="col") for title in (_("Meaning"), _("In the file"), _("Unit"))]
    )
    return html.Table([html.Thead(top), html.Tbody(rows)], className="study-mapping")


def _column(
    column: Column, source: Source | None, outcome: Reading | ReadError, answers: Mapping[str, Any]
) -> html.Tr:
    label, chosen = _(column.label), answers.get("columns", {}).get(column.name)
    header = (source.header if source else None) if chosen is None else chosen or UNREAD
    choices = {each: each for each in (*outcome.headers, header or UNREAD)} | {
        UNREAD: _("Not read")
    }
    absent = _("Not in the file") if isinstance(outcome, Reading) else _("Automatic")
    look = {"size": "xs", "aria-label": _("Column for {name}").format(name=label)}
    cells = [
        _select(_id("columns", column.name), choices, header, placeholder=absent, **look),
        None,
    ]
    if column.unit == "rate" and header not in (None, UNREAD):
        units = {
            "fraction": _("0.03 is 3%"),
            "percent": _("3 is 3%"),
            "per_mille": _("30 is 3%"),
            "basis_points": _("300 is 3%"),
            "per_10000": _("300 per 10,000 is 3%"),
            "per_100000": _("3,000 is 3%"),
            "per_million": _("30,000 is 3%"),
        }
        unit = answers.get("units", {}).get(column.name) or (source.unit if source else None)
        look["aria-label"] = _("Unit of {name}").format(name=label)
        cells[1] = _select(_id("units", column.name), units, unit, **look)
    return html.Tr([html.Th(label, scope="row", title=_(column.help)), *map(html.Td, cells)])


def _options(kind: str, outcome: Reading | ReadError, answers: Mapping[str, Any]) -> list[Any]:
    automatic: dict[str, Any] = {"placeholder": _("Automatic"), "size": "xs"}

    def text(option: str, label: str, **props: Any) -> dmc.TextInput:
        value = answers.get(option, "")
        return dmc.TextInput(
            id=_id(option, where="typed"),
            label=label,
            value=value,
            debounce=True,
            **automatic | props,
        )

    def choice(
        option: str, label: str, choices: Mapping[str, str], default: str | None = None
    ) -> dmc.Select:
        value = answers.get(option, default)
        return _select(_id(option), choices, value, label=label, **automatic)

    sizes = {
        "1": _("Units"),
        "1000": _("Thousands"),
        "1000000": _("Millions"),
        "1000000000": _("Billions"),
    }
    by_kind = {
        "curve": [
            text("country", _("Country or currency")),
            choice(
                "volatility_adjustment",
                _("Volatility adjustment"),
                {"false": _("Without"), "true": _("With")},
                "false",
            ),
        ],
        "results": [text("indicator", _("What a matrix holds"), placeholder="")],
        "mortality": [choice("sex", _("Sex"), {"M": _("Men"), "F": _("Women")})],
        "assets": [
            text("asset_class", _("Class of lines that name none"), placeholder=""),
            choice(
                "portfolio",
                _("Owner of lines that name none"),
                {"fund": _("The fund"), "shareholders": _("The shareholders")},
                "fund",
            ),
        ],
    }
    amounts = any(each.unit == "amount" for each in KINDS[kind].columns)
    return [
        *([choice("scale", _("Amounts are in"), sizes, "1")] if amounts else []),
        *by_kind.get(kind, []),
        text("sheet", _("Sheet")),
        number_input(
            _id("header_row", where="typed"),
            _("Row of the headers"),
            answers.get("header_row"),
            WHOLE,
            **automatic,
        ),
        choice("decimal", _("Decimal mark"), {".": _("Point: 1.5"), ",": _("Comma: 1,5")}),
        choice("date_order", _("Dates"), {"dmy": _("Day first"), "mdy": _("Month first")}),
        *(_renames(outcome, answers.get("classes", {})) if kind == "assets" else []),
    ]


def _renames(outcome: Reading | ReadError, renamed: Mapping[str, str]) -> list[dmc.TextInput]:
    """Giving two of the file's classes one name merges them."""
    found = outcome.frame["class"].unique() if isinstance(outcome, Reading) else []
    names = [*renamed, *(name for name in found if name not in map(slug, renamed.values()))]
    return [
        dmc.TextInput(
            id=_id("classes", name, where="typed"),
            label=_("Call the class “{name}”").format(name=name),
            value=renamed.get(name, ""),
            placeholder=name,
            debounce=True,
            size="xs",
        )
        for name in names[:MOST_CLASSES]
    ]
