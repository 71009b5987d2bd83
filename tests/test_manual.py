"""The manual's links lead somewhere, and the files, modules and commands that it names exist."""

import pkgutil
import re
from pathlib import Path

import pytest
from typer.main import get_command

from app import main

ROOT = Path(__file__).parents[1]
MANUAL = sorted((ROOT / "docs").glob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
SOURCES = [
    path.as_posix()
    for pattern in (
        "*.py",
        "alm_engine/**/*.py",
        "pages/**/*.py",
        "tests/**/*.py",
        "workers/**/*.py",
    )
    for path in ROOT.glob(pattern)
]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", prose(ROOT / "README.md")))
    assert listed == {page.name for page in MANUAL}


@each_page
def test_links_lead_to_a_file_and_to_one_heading(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
        target = page.parent / file if file else page
        assert target.is_file()
        assert not anchor or anchors(target).count(anchor) == 1, f"{file}#{anchor}"


@each_page
def test_named_files_and_modules_exist(page):
    text = page.read_text("utf-8")
    for file in re.findall(r"`([\w/]+\.py)`", text):
        assert any(source.endswith(f"/{file}") for source in SOURCES), file
    for folder in re.findall(r"`((?:alm_engine|pages|tests|workers)/(?:\w+/)*)`", text):
        assert (ROOT / folder).is_dir()
    for name in re.findall(r"(?:`|from )((?:alm_engine|pages|workers)\.[\w.]+)", text):
        pkgutil.resolve_name(name)
    for module in re.findall(r"python -m ([a-z_.]+)\b(?!\.?[A-Z])", text):
        assert (ROOT / f"{module.replace('.', '/')}.py").is_file()


@each_page
def test_named_commands_and_their_options_exist(page):
    lines = re.findall(r"(?:^ *|`)alm ([a-z][^`#\n]*)", page.read_text("utf-8"), re.MULTILINE)
    for line in lines:
        command, words = get_command(main), line.split()
        while words and hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        options = {name for each in command.params for name in each.opts + each.secondary_opts}
        assert set(re.findall(r"--[a-z-]+", line)) <= options, line
