import ast
from pathlib import Path

import pytest

from alm_engine.fund.kinds import KINDS, kind_named
from alm_engine.study import terms
from alm_engine.study.keys import keys_of


@pytest.fixture(params=KINDS)
def keys(request):
    return {".".join(path): key for path, key in keys_of(request.param).walk() if path}


def test_every_key_has_a_label_and_help(keys):
    assert not [name for name, key in keys.items() if not (key.named and key.term.help)]


def test_every_choice_has_a_label(keys):
    unlabelled = [
        (name, choice)
        for name, key in keys.items()
        for choice in key.choices
        if choice not in key.term.choices and not isinstance(choice, int)
    ]
    assert not unlabelled


def test_a_form_can_be_built_for_every_key(keys):
    assert {name for name, key in keys.items() if key.shape == "other"} <= {"optimiser"}


def test_a_fraction_is_shown_as_a_percentage(keys):
    true_numbers = ("alpha", "_tau")
    bare = [
        name
        for name, key in keys.items()
        if key.shape == "number" and key.bounds.get("le", 2) <= 1
        if key.term.unit not in ("percent", "points") and not name.endswith(true_numbers)
    ]
    assert not bare


def test_labelled_lists_have_a_label_for_each_place(keys):
    for name, key in keys.items():
        if key.term.entries and "max_length" in key.bounds:
            assert len(key.term.entries) == key.bounds["max_length"], name


@pytest.mark.parametrize("model", KINDS)
def test_no_term_outlives_its_key(model):
    own = {**terms.TERMS, **kind_named(model).terms}
    used = {id(key.term) for each in KINDS for _path, key in keys_of(each).walk()}
    assert not [name for name, term in own.items() if id(term) not in used]


def test_labels_and_help_are_marked_for_translation():
    engine = Path(terms.__file__).parents[2]
    for file in [*engine.glob("*/terms/*.py"), *engine.glob("*/terms.py")]:
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "Term":
                assert not any(isinstance(text, ast.Constant) for text in call.args[:2]), file
