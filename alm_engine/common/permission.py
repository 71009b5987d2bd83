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
    """Forbid saving and steering in the block, and start only admitted work. None allows all."""
    token = _admission.set(admit)
    try:
        yield
    finally:
        _admission.reset(token)


def admission() -> Admission:
    """Return the check that new work must pass before it starts."""
    return _admission.get() or (lambda _job: None)


def check_may_change() -> None:
    """Raise Forbidden inside a `read_only` block."""
    if _admission.get():
        raise Forbidden(analysts_only_reason())


def analysts_only_reason() -> str:
    """Return the sentence that tells a viewer why an action is refused."""
    return _("Only an analyst can do this. You are signed in as a viewer.")
