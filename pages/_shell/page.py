"""How a package of `pages` declares itself."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from functools import cache
from importlib import import_module
from typing import Any

import pages
from alm_engine.common.i18n import N_
from pages._shell.view import View


class MenuSection(Enum):
    """The groups of the navigation, in order."""

    DECIDE = N_("Decide")
    PREPARE = N_("Prepare")
    CHECK = N_("Check")


@dataclass(frozen=True)
class Page:
    """A page's address, its place in the menu and its layout."""

    path: str
    title: str  # untranslated
    section: MenuSection
    order: int  # within its section
    layout: Callable[[View], Any]  # called at each visit, in the visitor's language
    without_study: Callable[[], Any] | None = None  # its layout when there is none to open
    linked: tuple[str, ...] = ()  # the controls whose values a link carries, by id or by type


@cache
def all_pages() -> dict[str, Page]:
    """The pages by path, in the menu's order. Importing them declares their callbacks."""
    names = [each.name for each in pkgutil.iter_modules(pages.__path__) if each.name[0] != "_"]
    found = [import_module(f"pages.{name}.page").PAGE for name in names]
    found.sort(key=lambda page: (list(MenuSection).index(page.section), page.order))
    return {page.path: page for page in found}
