"""A study as one file: a zip of its `study.yaml` and of the tables that it names."""

import errno
import io
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import IO, Any

import pandas as pd
import yaml

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.sentences import retold
from alm_engine.common.storage import unwritable
from alm_engine.common.version import __version__
from alm_engine.errors import InputError
from alm_engine.readers.sheets import MEGABYTE, MOST_BYTES, MOST_UNPACKED_BYTES
from alm_engine.study.parsing import parse_settings
from alm_engine.study.parts import CLEAN, clean_answers, clean_csv, parts_of
from alm_engine.study.settings import TableFile
from alm_engine.study.study import Study
from alm_engine.study.yaml_file import read_yaml

FILE_NAME = "study.yaml"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError)


def archive_of(study: Study) -> bytes:
    """Return the study as a zip: always the same bytes, which load with the same digest."""
    document, files = study.settings.model_dump(mode="json"), {}
    document["tables"] = {}
    for kind, table in study.tables.frames.items():
        parts, entries = list(parts_of(table).values()), []
        for number, part in enumerate(parts, 1):
            name = f"{kind}.csv" if len(parts) == 1 else f"{kind}-{number}.csv"
            files[name] = clean_csv(part)
            entries.append({"file": name, **CLEAN, **_kept_reading(study, kind, number, part)})
        if kind == "curve":
            kept = {k: v for k, v in document[kind].items() if k not in TableFile.model_fields}
            document[kind] = entries[0] | kept
        else:
            document["tables"][kind] = entries if len(entries) > 1 else entries[0]
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in {FILE_NAME: _yaml(study, document).encode(), **files}.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _kept_reading(study: Study, kind: str, number: int, part: pd.DataFrame) -> dict[str, Any]:
    """The options under which a part's figures raise no question that is already settled."""
    if any(entry.as_written for entry in study.settings.files().get(kind, ())[number - 1 : number]):
        return {"as_written": True}
    return {"meanings": answers} if (answers := clean_answers(kind, part)) else {}


def is_archive(path: Path) -> bool:
    """Whether the path is a zip file, by its suffix or its content."""
    return path.is_file() and (path.suffix.lower() == ".zip" or zipfile.is_zipfile(path))


@contextmanager
def unpacked(source: Path | IO[bytes], name: str) -> Iterator[Path]:
    """Unpack to a temporary folder and yield the study file, which may name no file outside."""
    size = source.stat().st_size if isinstance(source, Path) else source.seek(0, io.SEEK_END)
    _check_size(name, size, MOST_BYTES)
    with tempfile.TemporaryDirectory() as folder:
        try:
            with zipfile.ZipFile(source) as archive:
                _unpack(archive, name, Path(folder))
        except InputError:
            raise
        except (*_DAMAGE, OSError) as error:
            if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise unwritable(tempfile.gettempdir(), error) from None
            message = _("{file}: this is not a zip file, or it is damaged or has a password.")
            raise InputError(message.format(file=name)) from None
        yield Path(folder) / FILE_NAME


def _unpack(archive: zipfile.ZipFile, name: str, folder: Path) -> None:
    members = {_posix(each.filename): each for each in archive.infolist() if not each.is_dir()}
    unpacked_size = sum(each.file_size for each in members.values())
    _check_size(_("{file}, unpacked").format(file=name), unpacked_size, MOST_UNPACKED_BYTES)
    # Zipping a folder puts its name before every file's.
    studies = [path for path in members if path.name == FILE_NAME]
    if len(studies) != 1:
        message = _("{file}: an exported study holds one {study}, and this holds {count}.")
        raise InputError(message.format(file=name, study=FILE_NAME, count=len(studies)))

    def extract(file: str) -> None:
        path = _posix(file)
        member = members.get(studies[0].parent / path)
        if member is None or ".." in path.parts or PureWindowsPath(file).anchor:
            message = _("{file}: the study names {table}, which is not in this zip file.")
            raise InputError(message.format(file=name, table=file))
        _check_size(f"{name}, {file}", member.file_size, MOST_BYTES)
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as content:
            (folder / path).write_bytes(content.read(MOST_BYTES))

    extract(FILE_NAME)
    for tables in parse_settings(read_yaml(folder / FILE_NAME), FILE_NAME).files().values():
        for table in tables:
            extract(table.file)


def _posix(file: str) -> PurePosixPath:
    return PurePosixPath(file.replace("\\", "/"))


def _check_size(place: str, size: int, most: int) -> None:
    if size > most:
        message = _("{file}: this is larger than the limit of {most} MB.")
        raise InputError(message.format(file=place, most=formatting.number(most / MEGABYTE)))


class _Dumper(yaml.SafeDumper):
    def represent_str(self, text: str) -> yaml.ScalarNode:
        """A name such as 1e6 is a number to the loader of studies, though not to this library."""
        style = '"' if re.match(r"[-+.\d]", text) or not text.isprintable() else None
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _Dumper.represent_str)


def _yaml(study: Study, document: dict[str, Any]) -> str:
    """What was assumed in reading the first files stays with the study, as comments."""
    origin = _("Exported by ALM Cockpit {version}; study hash {digest}.")
    remarks = [
        origin.format(version=__version__, digest=study.digest),
        _("Rates and weights are fractions: 0.05 is 5%."),
        *map(retold, study.notes),
    ]
    printable = ("".join(c if c.isprintable() else " " for c in remark) for remark in remarks)
    head = "".join(f"# {remark}\n" for remark in printable)
    return head + yaml.dump(
        document, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100
    )
