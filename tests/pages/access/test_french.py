"""Everything that can be opened or pressed, in French."""

import re
from html import unescape

from pages._access.visitor import Role
from tests.pages.access.support import NAMES
from tests.pages.access.test_everything import use_everything
from tests.pages.french import english_in

READ = {
    *("children", "label", "description", "placeholder", "title", "aria-label", "message"),
    *("error", "headerName", "text", "hovertext", "ticktext", "hovertemplate"),
}


def texts(tree, key=None):
    if isinstance(tree, str) and (key in READ or key == "legend"):
        yield unescape(re.sub(r"%\{.*?\}|</?(b|br|extra|span)\b.*?>", " ", tree)).strip()
    elif isinstance(tree, list):
        for branch in tree:
            yield from texts(branch, key)
    elif isinstance(tree, dict):
        for name, branch in tree.items():
            traced = name == "name" and ("x" in tree or "y" in tree)
            yield from texts(branch, "legend" if traced else name)


def chart_formats(tree, key=""):
    """What plotly writes numbers with."""
    if isinstance(tree, str) and key.endswith(("ticksuffix", "format", "template")):
        yield tree
    elif isinstance(tree, list):
        for branch in tree:
            yield from chart_formats(branch, key)
    elif isinstance(tree, dict):
        for name, branch in tree.items():
            yield from chart_formats(branch, name)


def test_no_page_shows_english(site):
    def in_french(environ, start, answer=site.server.wsgi_app):
        return answer(environ | {"HTTP_ACCEPT_LANGUAGE": "fr-FR"}, start)

    site.server.wsgi_app = in_french
    site.jobs.grid(site.saved.study).wait()
    answers = [answer for _callback, answer in use_everything(site, Role.ANALYST)]
    shown = set(texts(answers))
    assert len(shown) > 500
    own = ["=Fund", "Imported results (example)", *NAMES.values()]
    assert not (english := english_in(shown, own)), "\n".join(english)
    assert len(english_in(["Equity", "Hold it", "3.5 %", "Actions"])) == 3
    formats = set(chart_formats(answers))
    assert "\xa0%" in formats
    assert not [each for each in formats if re.search(r"(?<!\s)%(?!\{)", each)]
