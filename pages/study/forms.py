"""Forms built from the tree of a study's keys. No key is named here."""

from typing import Any

import dash_mantine_components as dmc
from dash import MATCH, State, html

from alm_engine.common.i18n import _
from alm_engine.study import wording
from alm_engine.study.drafts import class_labels, editing, guide_for
from alm_engine.study.keys import Key, KeyPath
from pages._ui import named
from pages.study.desk import Desk, button, pressed
from pages.study.fields import fault, field

GROUPS = ("section", "mapping", "list")


class SettingsForm:
    """Builds the fields of any part of a draft's settings."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._draft = desk, desk.draft
        self._idle = set(guide_for(self._draft.model).idle(self._draft))

    def children(self, path: KeyPath, key: Key) -> dict[str, Key]:
        """The keys of a section that the study has a use for."""
        return {k: each for k, each in key.children.items() if (*path, k) not in self._idle}

    def plain_fields(self, path: KeyPath, key: Key) -> html.Div:
        """The fields of a section's single values, without its groups."""
        plain = [
            name for name, each in self.children(path, key).items() if each.shape not in GROUPS
        ]
        fields = [field(self._desk, (*path, k), self._draft.value(*path, k)) for k in plain]
        return html.Div(fields, className="study-fields")

    def content(self, path: KeyPath, key: Key) -> list[Any]:
        """The fields of a section, a mapping or a list, without its title."""
        if key.shape == "section":
            inner = self.children(path, key).items()
            groups = [self._group((*path, k), each) for k, each in inner if each.shape in GROUPS]
            parts = [self.plain_fields(path, key), *groups]
        elif editing.is_matrix(key):
            parts = [self._matrix(path, key)]
        elif key.term.entries:
            parts = [self._entries(path, key)]
        else:
            parts = self._collection(path, key)
        return [fault(self._desk, path), *parts]

    def _group(self, path: KeyPath, key: Key) -> html.Fieldset:
        parts = [html.Legend(_(key.term.label)), html.P(_(key.term.help), className="note")]
        present = self._draft.value(*path) is not None
        if key.optional:
            parts.append(
                dmc.Checkbox(id={"flag": ".".join(path)}, label=_("Use them"), checked=present)
            )
        return html.Fieldset(
            parts + (self.content(path, key) if present else []), className="study-group"
        )

    def _entries(self, path: KeyPath, key: Key) -> html.Div:
        values = editing.entries_of(key, self._draft.value(*path))
        fields = [
            field(self._desk, (*path, str(k)), value, label=_(label), description=None)
            for k, (label, value) in enumerate(zip(key.term.entries, values, strict=False))
        ]
        return html.Div(fields, className="study-fields study-narrow")

    def _matrix(self, path: KeyPath, key: Key) -> html.Table:
        """The lower half; the upper one follows it."""
        labels, rows = [_(each) for each in key.term.entries], self._draft.value(*path)

        def cell(row: int, column: int) -> html.Td:
            if column >= row:
                return html.Td()
            pair = _("{first} and {second}").format(first=labels[row], second=labels[column])
            props = {"label": None, "description": None, "size": "xs", "aria-label": pair}
            return html.Td(
                field(self._desk, (*path, str(row), str(column)), rows[row][column], **props)
            )

        last = len(labels) - 1
        top = html.Tr([html.Td(), *(html.Th(each, scope="col") for each in labels[:last])])
        body = [
            html.Tr([html.Th(labels[row], scope="row"), *(cell(row, k) for k in range(last))])
            for row in range(1, last + 1)
        ]
        return html.Table([html.Thead(top), html.Tbody(body)], className="study-matrix")

    def _collection(self, path: KeyPath, key: Key) -> list[Any]:
        held = self._draft.value(*path)
        names = list(held) if key.shape == "mapping" else [str(k) for k in range(len(held))]
        items = [self._item((*path, name), key) for name in names]
        nested = key.item is not None and key.item.shape in GROUPS
        dictated = path[0] in guide_for(self._draft.model).dictated
        on, add = ".".join(path), _(key.term.add) if key.term.add else _("Add")
        namer = dmc.TextInput(
            id={"new": "name", "on": on},
            size="xs",
            placeholder=_("Name") if nested else None,
            className="" if key.shape == "mapping" else "study-absent",
            **named(add),
        )
        return [
            html.Div(items, className="stack" if nested else "study-fields study-narrow"),
            html.Div([namer, button("add-item", add, on)], className="row", hidden=dictated),
        ]

    def _item(self, path: KeyPath, collection: Key) -> Any:
        label = wording.item_label(collection, path[-1], class_labels(self._draft))
        told = {"aria-label": _("Remove {name}").format(name=label), "variant": "subtle"}
        assert collection.item is not None
        if collection.item.shape in GROUPS:
            remove = button(
                "remove-item", _("Remove"), ".".join(path), className="study-remove", **told
            )
            parts = [html.Legend(label), remove, *self.content(path, collection.item)]
            return html.Fieldset(parts, className="study-group")
        entry = field(self._desk, path, self._draft.value(*path), label=label, description=None)
        remove = button("remove-item", "×", ".".join(path), px=8, **told)
        return html.Div([entry, remove], className="study-item")


@pressed("add-item", State({"new": "name", "on": MATCH}, "value"))
def add_item(desk: Desk, on: str, name: str | None) -> None:
    """Add an entry to the list or mapping at the dotted key `on`."""
    desk.edit(lambda draft: editing.with_item(draft, tuple(on.split(".")), name or ""))


@pressed("remove-item")
def remove_item(desk: Desk, on: str) -> None:
    """Remove the entry at the dotted key `on`."""
    desk.edit(lambda draft: editing.without_item(draft, tuple(on.split("."))))
