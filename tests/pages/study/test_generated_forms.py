import pytest

from alm_engine.study import load_study, write_example
from alm_engine.study.drafts import Draft, editing, guide_for
from alm_engine.study.keys import keys_of
from pages.study.assumptions import ELSEWHERE, assumptions
from pages.study.fields import typed_value
from tests.pages.study.desks import desk_of


def inputs_of(draft):
    """Every input of every section, by dotted key."""
    found = {}
    for section in ("general", *draft.keys.children):
        for part in assumptions(desk_of(draft), section)._traverse():
            id = getattr(part, "id", None)
            if isinstance(id, dict) and (name := id.get("field") or id.get("flag")):
                found[name] = part
    return found


def leaves(node, path=()):
    if not isinstance(node, dict | list):
        yield path
        return
    for name, inner in node.items() if isinstance(node, dict) else enumerate(node):
        yield from leaves(inner, (*path, str(name)))


@pytest.fixture(scope="module", params=["savings", "pension"])
def example(request, tmp_path_factory):
    return Draft.of(load_study(write_example(request.param, tmp_path_factory.mktemp("example"))))


def test_every_setting_in_use_has_a_labelled_input(example):
    inputs, idle = inputs_of(example), list(guide_for(example.model).idle(example))
    for path in leaves(example.document):
        unused = path[0] in ELSEWHERE or any(path[: len(each)] == each for each in idle)
        mirrored = editing.is_matrix(example.keys.at(path[:-2])) and path[-2] <= path[-1]
        if example.keys.at(path) and not unused and not mirrored:
            shown = inputs[".".join(path)].to_plotly_json()["props"]
            assert shown.get("label") or shown.get("aria-label"), path


def test_what_a_field_shows_is_what_it_would_store(example):
    for name, part in inputs_of(example).items():
        path = tuple(name.split("."))
        if "field" in part.id:
            stored = typed_value(example.keys.at(path), part.value)
            before, after = example, editing.with_setting(example, path, stored)
            padded = path[:2] == ("accounts", "profit_sharing_reserve")
            assert padded or after.document == before.document, name


def test_a_blank_study_shows_defaults_as_percentages_and_marks_what_is_needed():
    inputs = inputs_of(guide_for("savings").blank())
    volatility = inputs["markets.equity.volatility"]
    assert (volatility.value, volatility.rightSection.children) == ("18", "%")
    assert inputs["accounts.capital"].error == "A value is needed."


@pytest.mark.parametrize(
    ("name", "typed", "stored"),
    [
        ("markets.inflation", "2.10", 0.021),
        ("crediting.market_spread", -0.3, -0.003),
        ("asset_view.years", "12.0", 12),
        ("classes.any.purchase.rating", "0", 0),
        ("accounts.book_yield", "", None),
    ],
)
def test_typing_is_turned_into_the_studys_units(name, typed, stored):
    value = typed_value(keys_of("savings").at(name.split(".")), typed)
    assert (value, type(value)) == (stored, type(stored))
