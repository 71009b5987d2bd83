"""The French catalogue is complete and sound, and no sentence in the source goes round it."""

import ast
import datetime
import re

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from alm_engine.cli.language import help_texts
from alm_engine.common import class_labels, formatting
from alm_engine.common.i18n import ngettext, speaking
from app import main
from tests.catalogue import KEYWORDS, ROOT, forms_of, messages, read, sources, typeset

ADVICE = "run `python -m tests.catalogue`, then translate the entries that it lists"
FIELD = re.compile(r"\{[^{}]*\}")
SENTENCE = re.compile(r"[A-Z][a-z']+ [a-z{]|[a-z']+ [a-z']+ [a-z' ]+[.:]$")
# Calls whose words are translated, or are read by developers and programs only.
SPARED = re.compile(r"_|N_|ngettext|Option|Argument|Typer|(?!Input|Read)\w+Error|debug|error")
SAMPLE_DATA = (
    *(f"alm_engine/{fund}/example" for fund in ("savings", "pension", "imported")),
    "alm_engine/readers/catalogue/people.py",
)


@pytest.fixture(scope="module")
def french():
    return {entry.id: forms_of(entry) for entry in read() if entry.id and not entry.fuzzy}


def test_every_message_is_translated_and_none_is_stale(french):
    translated = {message for message, forms in french.items() if all(forms)}
    assert translated == set(messages()), ADVICE


def test_babel_misses_no_marked_message(french):
    """It sees no call inside another `_()`: give such a text a variable."""
    known = {each if isinstance(each, str) else each[0] for each in french}
    missed = [
        f"{file.relative_to(ROOT)}:{call.lineno}: {call.args[0].value}"
        for file in sources()
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(call, ast.Call) and getattr(call.func, "id", None) in KEYWORDS
        if isinstance(call.args[0], ast.Constant) and call.args[0].value not in known
    ]
    assert not missed, "\n".join(missed)


def test_french_counts_zero_as_singular():
    forms = "{count} worker answers.", "{count} workers answer."
    with speaking("fr"):
        told = [ngettext(*forms, count).split()[-1] for count in (0, 1, 2, 10**6)]
    assert told == ["répond.", "répond.", "répondent.", "répondent."]


def test_translations_keep_their_placeholders_and_french_typography(french):
    for message, forms in french.items():
        fields = set(FIELD.findall(message if isinstance(message, str) else message[1]))
        assert set(FIELD.findall(forms[-1])) == fields or not forms[-1], message
        assert set(FIELD.findall(forms[0])) <= fields, message
        assert forms == [typeset(form) for form in forms], ADVICE


def test_no_sentence_is_copied_from_english(french):
    copied = [message for message, forms in french.items() if forms == [message]]
    assert [each for each in copied if len(re.findall(r"\w[\w-]+", FIELD.sub("", each))) > 2] == []


def bare_sentences(node):
    """String literals that read as English and meet no translation."""
    if isinstance(node, ast.Assert) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ):
        return
    if isinstance(node, ast.Call) and SPARED.fullmatch(ast.unparse(node.func).split(".")[-1]):
        return
    if isinstance(node, ast.Constant) and SENTENCE.match(str(node.value)):
        yield node
    for child in ast.iter_child_nodes(node):
        yield from bare_sentences(child)


def test_no_sentence_in_the_source_bypasses_gettext():
    planted = 'P("No data"); P(f"Bad row {n}"); InputError("it is blank."); _("No rows")'
    assert len(list(bare_sentences(ast.parse(planted)))) == 3
    helps = {text for _holder, _name, text in help_texts(get_command(main))}
    found = [
        f"{file.relative_to(ROOT)}:{node.lineno}: {node.value[:60]}"
        for file in sources()
        if not file.relative_to(ROOT).as_posix().startswith(SAMPLE_DATA)
        for node in bare_sentences(ast.parse(file.read_text(encoding="utf-8")))
        if node.value not in helps
    ]
    assert not found, "\n".join(found)


def test_french_numbers_and_dates():
    with speaking("fr"):
        written = [
            formatting.number(-12345.678, 2),
            formatting.percent(0.0325, 2),
            formatting.money(783_400, "EUR"),
            formatting.money(1_260_000, "GBP"),
            formatting.money(12, "EUR"),
            formatting.date(datetime.date(2025, 8, 1)),
        ]
    spaced = [" ".join(each.split()) for each in written]
    assert spaced == ["−12 345,68", "3,25 %", "783 k€", "1,26 M£", "12 €", "1 août 2025"]


def test_only_the_usual_labels_of_classes_are_translated():
    with speaking("fr"):
        assert [*map(class_labels.shown, ["Equity", "Close", "US"])] == ["Actions", "Close", "US"]
    assert class_labels.shown_again("Actions") == "Equity"


@pytest.mark.parametrize(
    ("language", "error", "help"),
    [
        ("fr_FR.UTF-8", "ce fichier n’existe pas", "Affiche la version"),
        ("", "there is no such file", "Print the version"),
    ],
)
def test_the_command_line_speaks_the_chosen_language(tmp_path, language, error, help):
    alm = CliRunner(env={"ALM_LANG": language})
    refused = alm.invoke(main, ["evaluate", str(tmp_path / "study.yaml")])
    assert (refused.exit_code, error in refused.output) == (2, True)
    assert help in alm.invoke(main, ["--help"]).output
