"""What keeps a draft from being a study, said in the words of its forms."""

import operator
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

from alm_engine.common import formatting
from alm_engine.common.class_labels import shown
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.scoring import check
from alm_engine.study import wording
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.guide import guide_for
from alm_engine.study.keys import Key, KeyPath

Area: TypeAlias = Literal["data", "balance", "assumptions", "grid"]

_PLACED = re.compile(r"([\w@-]+(?:\.[\w@-]+)*): (.*)", re.DOTALL)
_GRID_SECTIONS = {"grid", "scores", "accept"}
_BOUNDS = {
    "gt": (operator.gt, N_("must be above {bound}.")),
    "ge": (operator.ge, N_("must be at least {bound}.")),
    "lt": (operator.lt, N_("must be below {bound}.")),
    "le": (operator.le, N_("must be at most {bound}.")),
}


@dataclass(frozen=True)
class Problem:
    """A fault in a draft: the tab that mends it, its sentence, and the key at fault."""

    area: Area
    text: str  # whole, with its place
    path: KeyPath = ()  # of the setting at fault, if one is
    cause: str = ""  # for showing beside that setting


def problems(draft: Draft) -> list[Problem]:
    """Return the draft's faults in the order to mend them. With none, `draft.study` can run."""
    guide = guide_for(draft.model)
    no_file = _("{table}: no file yet.")
    missing = [
        Problem("data", no_file.format(table=_(guide.tables[kind].label)), ("tables", kind))
        for kind in guide.missing(draft)
    ]
    found = [*missing, *_unbalanced(draft), *_wrong_settings(draft, bool(missing))]
    if all(each.area in ("grid", "balance") and each.path[:1] != ("accounts",) for each in found):
        found += _unfit_tables(draft)
    if not draft.value("scores"):
        found.append(Problem("grid", _("A pilot run has yet to propose the grid and the scales.")))
    elif not found:
        found = list(_unfit_scores(draft))
    order = ["data", "assumptions", "balance", "grid"]
    return sorted(found, key=lambda each: order.index(each.area))


def class_labels(draft: Draft) -> dict[str, str]:
    """Return the name on screen of each class that has a label."""
    classes = draft.value("classes") or {}
    return {name: shown(each["label"]) for name, each in classes.items() if each.get("label")}


def _unbalanced(draft: Draft) -> Iterator[Problem]:
    if (balance := guide_for(draft.model).book_balance(draft)) and not balance.balances:
        gap = balance.gap
        message = (
            _("The books do not balance: assets exceed liabilities by {amount} {currency}.")
            if gap > 0
            else _("The books do not balance: liabilities exceed assets by {amount} {currency}.")
        )
        amount = formatting.number(abs(gap), 2 if abs(gap) < 100 else 0)
        yield Problem("balance", message.format(amount=amount, currency=draft.value("currency")))


def _wrong_settings(draft: Draft, tables_missing: bool) -> Iterator[Problem]:
    try:
        draft.study  # noqa: B018
    except InputError as error:
        for problem in (_placed(draft, text) for text in error.problems):
            # These follow from what is reported already.
            from_tables = tables_missing and (
                problem.area == "data"
                or (problem.path == ("classes",) and not draft.value("classes"))
            )
            before_pilot = problem.path == ("grid", "axes") and not draft.value("scores")
            if not from_tables and not before_pilot:
                yield problem


def _unfit_tables(draft: Draft) -> Iterator[Problem]:
    try:
        draft.unscored.fund  # noqa: B018
    except InputError as error:
        found = (_placed(draft, text) for text in error.problems)
        yield from (each for each in found if each.path != ("accounts",))  # the gap again


def _unfit_scores(draft: Draft) -> Iterator[Problem]:
    settings, fund = draft.study.settings, draft.study.fund
    try:
        check(settings.grid, settings.scores, settings.accept, fund.classes, fund.indicators)
    except InputError as error:
        yield from (_placed(draft, text) for text in error.problems)


def _placed(draft: Draft, text: str) -> Problem:
    """Turn an engine's message, which names a key or a row, into a problem on a form."""
    match = _PLACED.fullmatch(text)
    path = tuple(match[1].split(".")) if match else ()
    key = draft.keys.at(path)
    need = guide_for(draft.model).tables.get(path[-1]) if path[:-1] == ("tables",) else None
    if match and need:
        return Problem("data", _("{place}: {cause}").format(place=_(need.label), cause=match[2]))
    if not match or key is None:
        return Problem("data", text)
    cause = _cause(draft, path, key, match[2])
    where = wording.place(draft.keys, path, class_labels(draft))
    area: Area = "grid" if path[0] in _GRID_SECTIONS else "assumptions"
    return Problem(area, _("{place}: {cause}").format(place=where, cause=cause), path, cause)


def _cause(draft: Draft, path: KeyPath, key: Key, stated: str) -> str:
    """Bounds are given in the unit on screen, and keys by their labels."""
    if (value := draft.value(*path)) in (None, ""):
        return _("a value is needed.")
    for name, (holds, message) in _BOUNDS.items():
        if isinstance(value, int | float) and name in key.bounds:  # noqa: SIM102
            if not holds(value, key.bounds[name]):
                return _(message).format(bound=wording.quantity(key, key.bounds[name]))
    if (path[-1], value) == ("generator", "imported") and "scenarios" not in draft.tables.frames:
        return _("first save the study, then import a set on the Scenarios page.")
    if key.shape == "text":
        return _("this is too long, or not written as described.")
    labels = {name: f"“{_(each.term.label)}”" for name, each in key.children.items()}
    return re.sub(r"\w+", lambda word: labels.get(word[0], word[0]), stated)
