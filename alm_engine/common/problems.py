"""`InputError`, defined here since the shared tools raise it. Others import it from `errors`."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from alm_engine.common.i18n import _
from alm_engine.common.sentences import joined

MOST_PROBLEMS_SHOWN = 25


class InputError(ValueError):
    """Bad input. Each problem names its place and its cause, and all are reported at once."""

    def __init__(self, problems: str | Iterable[str]) -> None:
        self.problems = (problems,) if isinstance(problems, str) else tuple(problems)
        lines = list(self.problems[:MOST_PROBLEMS_SHOWN])
        if hidden := len(self.problems) - len(lines):
            lines.append(_("… and {count} more.").format(count=hidden))
        super().__init__(joined("\n", lines))

    def __str__(self) -> str:
        return self.args[0]  # still a `Sentence`, which the default would make plain


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Put a file's name before each problem of an InputError raised in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {problem}" for problem in error.problems) from None
