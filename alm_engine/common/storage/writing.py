"""Files are written beside their place, flushed to the disk, and only then given their names."""

import errno
import glob
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from alm_engine.common.i18n import _
from alm_engine.common.problems import InputError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_READ_ONLY = (errno.EROFS, errno.EACCES, errno.EPERM)
_SUFFIX = ".part"
_ABANDONED_SECONDS = 60  # an unfinished file that has not grown for this long has lost its writer


def write_whole(
    files: Mapping[Path, bytes | Iterable[bytes]],
    *,
    remove: Iterable[Path] = (),
    private: bool = False,
) -> None:
    """Write all these files and delete those of `remove`, or raise InputError and change none.

    `private` files can be read by their owner alone.
    """
    drafts: dict[Path, Path] = {}
    stale = [file for file in remove if file not in files]
    try:
        for file, content in files.items():
            with _naming(file):
                _draft(file, [content] if isinstance(content, bytes) else content, private, drafts)
        for file in (*drafts.values(), *stale):
            # Windows will not replace a workbook that is open in Excel: find out before any moves.
            with _naming(file), suppress(FileNotFoundError):
                file.open("r+b").close()
        for file in stale:
            with _naming(file):
                file.unlink(missing_ok=True)
        for draft, file in drafts.items():
            with _naming(file):
                draft.replace(file)
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()


def check_writable(folder: Path) -> None:
    """Create the folder if need be, and raise InputError unless it takes files."""
    with _naming(folder):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()


def unwritable(place: Path | str, error: OSError) -> InputError:
    """The refusal to show for a failed write: the place, the cause and what to do."""
    if error.errno in _NO_ROOM:
        message = _("{place} cannot be written: the disk is full. Free some space and try again.")
    elif error.errno in _READ_ONLY:
        message = _(
            "{place} cannot be written: it or its folder is read-only, "
            "or another program has it open."
        )
    else:
        message = _("{place} cannot be written ({cause}).")
    return InputError(message.format(place=place, cause=error.strerror or error))


@contextmanager
def explaining_disk_faults() -> Iterator[None]:
    """Turn a full or read-only disk into InputError, wherever it is met: a pipe, a scratch file."""
    try:
        yield
    except OSError as error:
        if error.errno not in (*_NO_ROOM, errno.EROFS, errno.EFBIG):
            raise
        raise unwritable(error.filename or _("The output"), error) from None


def _draft(file: Path, chunks: Iterable[bytes], private: bool, drafts: dict[Path, Path]) -> None:
    """Write the file under a hidden name, which is noted in `drafts` before it exists."""
    if file.exists() and not file.is_file():  # a pipe or a device must not be replaced
        with file.open("wb") as stream:
            stream.writelines(chunks)
        return
    file = Path(os.path.realpath(file))  # a link stays a link
    file.parent.mkdir(parents=True, exist_ok=True)
    for earlier in file.parent.glob(f".{glob.escape(file.name)}.*{_SUFFIX}"):
        with suppress(OSError):
            if time.time() - earlier.stat().st_mtime > _ABANDONED_SECONDS:
                earlier.unlink()
    draft = file.with_name(f".{file.name}.{secrets.token_hex(4)}{_SUFFIX}")
    drafts[draft] = file
    draft.touch(0o600 if private else 0o666)
    with draft.open("wb") as stream:
        stream.writelines(chunks)
        stream.flush()
        os.fsync(stream.fileno())
    if not private:
        with suppress(OSError):
            shutil.copymode(file, draft)


@contextmanager
def _naming(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unwritable(place, error) from None
