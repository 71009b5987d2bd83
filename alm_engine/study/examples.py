"""Fictional studies to try the product on, or to copy."""

from pathlib import Path

from alm_engine.common.i18n import _
from alm_engine.common.storage import write_whole
from alm_engine.errors import InputError
from alm_engine.fund.kinds import kind_named
from alm_engine.study.loading import FILE_NAME


def write_example(kind: str, folder: str | Path) -> Path:
    """Write an example's files into `folder` and return its study file. No edit is overwritten."""
    if (example := kind_named(kind, "example").example) is None:
        raise InputError(_("example: this kind of fund has none."))
    texts = example()
    files = {Path(folder) / name: text.encode() for name, text in texts.items()}
    try:
        message = _("{file} exists and differs from the example. Choose another folder.")
        edited = [file for file in files if file.exists() and file.read_bytes() != files[file]]
        if edited:
            raise InputError([message.format(file=file) for file in edited])
        write_whole({file: content for file, content in files.items() if not file.exists()})
    except OSError as error:
        message = _("{folder}: the example cannot be written there ({cause}).")
        raise InputError(message.format(folder=folder, cause=error.strerror)) from None
    return Path(folder) / FILE_NAME
