"""What power cuts and tired disks do to bytes."""

import errno
import itertools
import os


def emptied(_content, _chance):
    return b""


def truncated(content, chance):
    return content[: chance.randrange(1, len(content))]


def flipped(content, chance):
    """One bit, and not in the zeros that pad a database's pages."""
    while not content[place := chance.randrange(len(content))]:
        pass
    harmed = bytearray(content)
    harmed[place] ^= 1 << chance.randrange(8)
    return bytes(harmed)


HARMS = emptied, truncated, flipped


def fill_disk_at(monkeypatch, count):
    """The disk is full from the flushing of this file on, counting from 1."""
    calls = itertools.count(1)

    def fsync(_descriptor):
        if next(calls) >= count:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fsync)


def contents(folder):
    """Every file under a folder, hidden ones too."""
    files = filter(os.path.isfile, folder.rglob("*"))
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}
