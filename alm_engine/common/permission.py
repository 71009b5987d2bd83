"""Blocks of code that may look at what people share, but not change it.

Records and jobs ask here before each change, so the rule holds whatever calls them.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from alm_engine.common.i18n import _
from alm_engine.common.problems import InputError

Admission: TypeAlias = Callable[[Any], None]
"""Given a new job before it starts; refuses it by raising `InputError`."""

_admission: ContextVar[Admission | None] = ContextVar("admission", default=None)


class Forbidden(InputError):  # noqa: N818
    """Something that only an analyst may do."""


@contextmanager
def read_only(admit: Admission | None) -> Iterator[None]:
    """Nothing is saved or steered inside, and only admitted work starts. None lifts the rule."""
    token = _admission.set(admit)
    try:
        yield
    finally:
        _admission.reset(token)


def admission() -> Admission:
    """The test that new work must pass here."""
    return _admission.get() or (lambda _job: None)


def check_may_change() -> None:
    if _admission.get():
        raise Forbidden(analysts_only_reason())


def analysts_only_reason() -> str:
    return _("Only an analyst can do this. You are signed in as a viewer.")
