"""`python -m tests.catalogue` brings the French catalogue into line with the source.

It adds new messages, untranslated, at the end of their package's file, drops those that are no
longer used, sets French typography in the translations, and lists what is left to translate.
"""

import ast
import io
import re
import sys
from collections import defaultdict
from pathlib import Path

import typer
from babel.messages import Catalog
from babel.messages.extract import extract
from babel.messages.pofile import read_po, write_po

import app
from alm_engine.cli.language import help_texts
from alm_engine.common.i18n import FOLDER

ROOT = Path(app.__file__).parent
FRENCH = FOLDER / "fr"
PACKAGES = ("alm_engine", "pages", "workers")
KEYWORDS = {"_": None, "N_": None, "ngettext": (1, 2)}
HEADER = """\
# French for ALM Cockpit, translated by a language model. See docs/languages.md.
msgid ""
msgstr ""
"Language: fr\\n"
"Content-Type: text/plain; charset=utf-8\\n"
"Plural-Forms: nplurals=2; plural=(n > 1);\\n"

"""
NO_BREAK = "\N{NO-BREAK SPACE}"


def sources():
    files = (file for package in PACKAGES for file in (ROOT / package).rglob("*.py"))
    return [ROOT / "app.py", *sorted(files, key=Path.as_posix)]


def messages():
    """Each message in use, or (singular, plural), with the first file that holds it."""
    found, holders = {}, {}
    for file in sources():
        name = file.relative_to(ROOT).as_posix()
        nodes = list(ast.walk(ast.parse(code := file.read_bytes())))
        # Before Python 3.12, Babel does not look inside f-strings.
        fields = [ast.unparse(each.value) for each in nodes if isinstance(each, ast.FormattedValue)]
        stream = io.BytesIO(code + "\n".join(fields).encode())
        for _line, message, *_notes in extract("python", stream, KEYWORDS):
            found.setdefault(message, name)
        for node in nodes:
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                holders.setdefault(tuple(node.value.split()), name)
    for _holder, _name, message in help_texts(typer.main.get_command(app.main)):
        found.setdefault(message, holders.get(tuple(message.split()), "app.py"))
    singulars = {message[0] for message in found if isinstance(message, tuple)}
    return {message: file for message, file in found.items() if message not in singulars}


def read():
    """The entries of all the French files."""
    entries = []
    for path in sorted(FRENCH.glob("*.po")):
        with path.open("rb") as file:
            entries += read_po(file, abort_invalid=True)
    return entries


def file_for(source):
    """The catalogue file of the package that holds this source file."""
    match Path(source).with_suffix("").parts:
        case ("alm_engine", package, _, *_):
            return FRENCH / f"{package}.po"
        case ("pages", page, *_):
            return FRENCH / f"pages_{page.lstrip('_')}.po"
        case (top, *_):
            return FRENCH / f"{top}.po"


def forms_of(entry):
    return list(entry.string) if entry.pluralizable else [entry.string]


def typeset(text):
    """Curly apostrophes, and spaces that do not break before : ; ? ! % and inside « »."""
    text = re.sub(r"(?<=\w)'(?=[\w{«<])", "’", text)
    text = re.sub(r" (?=[:;?!»]|%(?!\{)|pts?\b)", NO_BREAK, text)
    return text.replace("« ", "«" + NO_BREAK)


def update(new=None):
    """`new` maps messages to translations. Returns the messages that still have none."""
    known = {entry.id: forms_of(entry) for entry in read() if entry.id and not entry.fuzzy}
    known |= new or {}
    used = messages()
    missing = {message: used[message] for message in used if not all(known.get(message, [""]))}
    catalogues = defaultdict(Catalog)  # for French, Babel would add a plural form, for millions
    for message in sorted(used, key=missing.__contains__):
        forms = [typeset(form) for form in known.get(message, ["", ""])]
        entry = catalogues[file_for(used[message])].add(
            message, forms[0] if isinstance(message, str) else tuple(forms)
        )
        entry.flags.clear()  # Babel takes "5% of" for a format
    for path in set(FRENCH.glob("*.po")) - set(catalogues):
        path.unlink()
    for path, catalogue in catalogues.items():
        with path.open("wb") as file:
            file.write(HEADER.encode())
            write_po(file, catalogue, width=0, omit_header=True)
    return missing


if __name__ == "__main__":
    left = update()
    for message, file in left.items():
        print(f"{file}: {message!r}")
    print(f"{len(left)} to translate, at the end of the files in {FRENCH.relative_to(ROOT)}")
    sys.exit(bool(left))
