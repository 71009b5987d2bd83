"""The dialog in which a dropped file is checked. Nothing changes until it is accepted."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from dash import ALL, MATCH, Input, Output, State, ctx, html, no_update, set_props
from dash.exceptions import PreventUpdate

from alm_engine.common.i18n import _, language, ngettext
from alm_engine.errors import InputError
from alm_engine.readers import ReadError, Reading, ReadOptions
from alm_engine.study.drafts import dropped_file, guide_for, tables
from pages._shell import in_browser, notify, responds, services, writes
from pages._ui import WHOLE, alert
from pages._ui.drop_zone import dropped_bytes
from pages.study import import_form
from pages.study.blocks import help_text, study_dialog
from pages.study.desk import DESK_STATE, Desk, button, pressed
from pages.study.ids import StudyId

CHECKING = State(StudyId.IMPORT, "data")


@dataclass(frozen=True)
class FileCheck:
    """The first of the files dropped together, under the answers given so far."""

    kind: str
    uploads: list[str]
    answers: dict[str, Any]
    recalled: bool  # whether these began as those given for an earlier file
    valuation_date: str | None
    swaps: bool = False  # whether the study itself turns its curve's par rates into zero rates

    @classmethod
    def begun(cls, kind: str, uploads: list[str], valuation_date: str | None, swaps: bool) -> Self:
        """The check of newly dropped files, with any answers given before for this layout."""
        layout = cls(kind, uploads, {}, False, valuation_date).layout
        answers = services().records.uploads.recall(layout)
        return cls(kind, uploads, answers, bool(answers), valuation_date, swaps)

    @classmethod
    def of(cls, data: dict[str, Any] | None) -> Self:
        """The check that the browser's `IMPORT` store holds."""
        if data is None:
            raise PreventUpdate
        return cls(**data)

    @property
    def in_effect(self) -> dict[str, Any]:
        """The user's answers, and those that the file and the study imply."""
        answers = self.answers
        if self.swaps:
            answers = dropped_file.answered(answers, "meanings", "rate_quote", "spot")
        return dropped_file.implied_answers(answers, self._under(answers)[1])

    @property
    def options(self) -> ReadOptions:
        """The reader's options under the answers in effect."""
        return ReadOptions.parse({"valuation_date": self.valuation_date, **self.in_effect})

    @property
    def read(self) -> tuple[str, Reading | ReadError]:
        """The file's name, and its reading or its error."""
        return self._under(self.in_effect)

    def _under(self, answers: dict[str, Any]) -> tuple[str, Reading | ReadError]:
        options = ReadOptions.parse({"valuation_date": self.valuation_date, **answers})
        return _read(self.kind, self.uploads[0], options.model_dump_json(), language())

    @property
    def layout(self) -> str:
        """A key for the file's layout, under which answers are remembered."""
        return dropped_file.layout_of(self.kind, self._under({})[1])

    def answered(self, id: dict[str, str], value: Any) -> dict[str, Any]:
        """The answers once the control of this id holds this value."""
        given = None if value == "" else "" if value == import_form.UNREAD else value
        given = WHOLE.read(given) if id["option"] == "header_row" else given
        return dropped_file.answered(self.answers, id["option"], import_form.key_of(id), given)

    def show(self, **changes: Any) -> None:
        """Send this check to the browser, with these changes."""
        set_props(StudyId.IMPORT, {"data": vars(self) | changes})


def import_dialog() -> Any:
    """The dialog, empty until a file is dropped."""
    body = html.Div(id=StudyId.IMPORT_BODY, className="stack")
    return study_dialog(StudyId.IMPORT_DIALOG, body, size=1040, closeOnClickOutside=False)


@writes(
    Output({"drop": MATCH}, "contents"),
    Input({"drop": MATCH}, "contents"),
    State({"drop": MATCH}, "filename"),
    DESK_STATE,
    running=[(Output({"drop": MATCH}, "disabled"), True, False)],
)
def drop(contents: list[str] | str | None, names: list[str] | str, data: dict[str, Any]) -> None:
    """Keep the dropped files and check the first. The zone is emptied, to take them again."""
    if not contents:
        raise PreventUpdate
    kind, valuation_date = ctx.triggered_id["drop"], Desk.of(data).draft.value("valuation_date")
    if kind == "cashflows" and not valuation_date:
        notify(_("First give the valuation date, from which this file's years count."), "error")
        return
    files = (
        [(str(names), contents)] if isinstance(contents, str) else zip(names, contents, strict=True)
    )
    # Sorted, since the browser sends files in the order in which it finished reading them.
    keep = services().records.uploads.keep
    uploads = [keep(name, dropped_bytes(each)) for name, each in sorted(files)]
    swaps = kind == "curve" and Desk.of(data).draft.value("curve", "instrument") == "swap"
    FileCheck.begun(kind, uploads, valuation_date, swaps).show()


@responds(
    Output(StudyId.IMPORT_DIALOG, "opened"),
    Output(StudyId.IMPORT_DIALOG, "title"),
    Output(StudyId.IMPORT_BODY, "children"),
    Input(StudyId.IMPORT, "data"),
    DESK_STATE,
)
def show_check(checking: dict[str, Any] | None, data: dict[str, Any]) -> tuple[Any, ...]:
    """Open the dialog on how the file was read, or on the questions that it raises."""
    check, desk = FileCheck.of(checking), Desk.of(data)
    name, outcome = check.read
    if isinstance(outcome, Reading):
        title = _("Is {file} understood correctly?")
    elif outcome.questions:
        title = ngettext(
            "A question about {file}", "Some questions about {file}", len(outcome.questions)
        )
    else:
        title = _("{file} cannot be read as it is")
    recalled = alert(_("Your answers for an earlier file of this layout were used again."))
    need = guide_for(desk.draft.model).tables[check.kind]
    body = [
        help_text([html.B(_(need.label)), " · ", _(need.help)]),
        recalled if check.recalled else None,
        *import_form.understanding(check.kind, outcome, desk.draft.value("currency") or "EUR"),
        import_form.controls(check.kind, outcome, check.in_effect),
        html.Div(_choices(desk, check, name, outcome), className="row study-choices study-foot"),
    ]
    return True, title.format(file=name), body


# The tab is an input so that Dash redraws it first: a file dropped on the old one would be lost.
in_browser(
    "study.closeWhenDone",
    Output(StudyId.IMPORT_DIALOG, "opened", allow_duplicate=True),
    Input(StudyId.IMPORT, "data"),
    Input(StudyId.PANEL, "children"),
)

_ANSWER = {"option": MATCH, "key": MATCH, "where": MATCH}


@responds(Output(_ANSWER, "disabled"), Input(_ANSWER, "value"), CHECKING)
def answer(value: Any, checking: dict[str, Any] | None) -> Any:
    """Read the file again with a control's new value."""
    check = FileCheck.of(checking)
    if (answers := check.answered(ctx.triggered_id, value)) != check.answers:
        check.show(answers=answers)
    return no_update


@pressed("forget-answers", CHECKING, access=responds)
def forget_answers(_desk: Desk, _on: str, checking: dict[str, Any] | None) -> None:
    """Read the file again with no answers."""
    FileCheck.of(checking).show(answers={}, recalled=False)


@pressed("accept-file", CHECKING, State({"option": ALL, "key": ALL, "where": "typed"}, "value"))
def accept(desk: Desk, how: str, checking: dict[str, Any] | None, _typed: list[Any]) -> None:
    """Put the file in the draft. `how` is "add", "same" (replace its namesake) or "all"."""
    check = FileCheck.of(checking)
    typed = ctx.states_list[-1]
    if any(check.answered(each["id"], each.get("value")) != check.answers for each in typed):
        raise InputError(_("The file was read again with what you typed. Check it, then accept."))
    name, reading = check.read
    if isinstance(reading, ReadError):
        raise InputError(reading.problems)
    held = list(tables.parts(desk.draft, check.kind))
    replacing = {"add": [], "same": [name], "all": held}[how]
    desk.edit(
        lambda draft: tables.with_file(draft, check.kind, name, check.options, reading, replacing)
    )
    lasting = dropped_file.lasting_answers(ReadOptions.parse(check.answers))
    kept = {key: each if key == "meanings" else check.answers[key] for key, each in lasting.items()}
    services().records.uploads.remember(check.layout, kept)
    _next(check)


@pressed("leave-file", CHECKING)
def leave(_desk: Desk, _on: str, checking: dict[str, Any] | None) -> None:
    """Discard this file, and check the next."""
    _next(FileCheck.of(checking))


def _next(check: FileCheck) -> None:
    done, *waiting = check.uploads
    services().records.uploads.discard(done)
    if waiting:
        FileCheck.begun(check.kind, waiting, check.valuation_date, check.swaps).show()
    else:
        set_props(StudyId.IMPORT, {"data": None})


def _choices(desk: Desk, check: FileCheck, name: str, outcome: Reading | ReadError) -> list[Any]:
    held, waiting = tables.parts(desk.draft, check.kind), len(check.uploads) - 1
    if not held:
        ways = {"add": _("Accept")}
    elif not guide_for(desk.draft.model).tables[check.kind].several:
        ways = {"all": _("Replace the table")}
    elif name in held:
        ways = {"add": _("Add beside it"), "same": _("Replace the file of that name")}
    else:
        ways = {"all": _("Replace the table"), "add": _("Add to the table")}
    after = ngettext("{count} more file follows.", "{count} more files follow.", waiting)
    look = {"size": "sm", "disabled": isinstance(outcome, ReadError)}
    *others, (usual, usual_label) = ways.items()
    return [
        button("forget-answers", _("Clear my answers"), size="sm", variant="subtle")
        if check.answers
        else None,
        html.Span(after.format(count=waiting), className="note") if waiting else None,
        button("leave-file", _("Skip this file") if waiting else _("Cancel"), size="sm"),
        *(button("accept-file", label, how, **look) for how, label in others),
        button("accept-file", usual_label, usual, variant="filled", **look),
    ]


@lru_cache(maxsize=6)
def _read(kind: str, upload: str, options: str, _language: str) -> tuple[str, Reading | ReadError]:
    name, content = services().records.uploads.open(upload)
    return name, dropped_file.outcome_of(
        kind, name, content, ReadOptions.parse(json.loads(options))
    )
