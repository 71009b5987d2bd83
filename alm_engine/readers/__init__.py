"""Users' tables in, clean frames out. pandas is imported only when a file has been read."""

from pathlib import Path

from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.readers.catalogue import KINDS
from alm_engine.readers.columns import Column, Kind
from alm_engine.readers.options import ReadOptions
from alm_engine.readers.reading import Question, ReadError, Reading, Source, refusal

__all__ = [
    "KINDS",
    "Column",
    "Kind",
    "Question",
    "ReadError",
    "ReadOptions",
    "Reading",
    "Source",
    "read_bytes",
    "read_table",
]


def read_table(kind: str, path: Path | str, options: ReadOptions | None = None) -> Reading:
    """Read a file on disk as one of `KINDS`, or raise a `ReadError`."""
    from alm_engine.readers.sheets import MOST_BYTES

    path = Path(path)
    try:
        if path.is_dir():
            raise refusal(str(path), _("this is a folder, not a file."))
        with path.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise refusal(str(path), _("there is no such file.")) from None
    except OSError as error:
        cause = _("the file cannot be opened ({cause}).").format(cause=error.strerror)
        raise refusal(str(path), cause) from None
    return read_bytes(kind, path.name, content, options)


def read_bytes(kind: str, name: str, content: bytes, options: ReadOptions | None = None) -> Reading:
    """Read an upload as `read_table` would. The content decides the format, not `name`."""
    from alm_engine.readers.files import read_file

    if kind not in KINDS:
        cause = _("'{kind}' is not a kind of table.").format(kind=kind)
        raise InputError(f"{cause} {suggestion(kind, KINDS)}")
    return read_file(KINDS[kind], name, content, options or ReadOptions())
