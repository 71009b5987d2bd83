"""From a `study.yaml` and the files it names to a checked study."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from alm_engine.common.i18n import _
from alm_engine.common.problems import naming
from alm_engine.errors import InputError
from alm_engine.scoring.points import scales_in_points
from alm_engine.scoring.settings import check
from alm_engine.study.archive import FILE_NAME, is_archive, unpacked
from alm_engine.study.parsing import parse_settings
from alm_engine.study.study import Repriceable, Study
from alm_engine.study.table_files import read_tables
from alm_engine.study.tables import Tables
from alm_engine.study.yaml_file import read_yaml


def load_study(
    path: str | Path,
    *,
    overrides: Iterable[str] = (),
    curve: str | Path | None = None,
    seed: int | None = None,
    reprice: bool = False,
    exported: bool = False,
) -> Study:
    """Read a study file, or the `study.yaml` of a folder or a zip, with every table it names.

    `overrides` are `dotted.key=value` texts. `curve` is a file of zero rates to use in place of
    the study's; with `reprice`, bonds keep their spreads and take new prices on it.
    A study that was `exported` opens with a warning where a typed one is refused.
    An `InputError` lists all the faults found at the first stage that has any.
    """
    overrides = list(overrides)
    if reprice and curve is None:
        raise InputError(_("--reprice prices the bonds on another curve: add --curve."))
    if is_archive(Path(path)):
        with unpacked(Path(path), Path(path).name) as inner:
            return load_study(
                inner, overrides=overrides, curve=curve, seed=seed, reprice=reprice, exported=True
            )
    path = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    document = read_yaml(path)
    earlier = _files_of_format_1(document)
    if curve is not None:
        # The old file's options say nothing about the new one.
        stated = document.get("curve")
        kept = stated if isinstance(stated, dict) else {}
        document["curve"] = {key: kept[key] for key in kept.keys() & {"ultimate_forward_rate"}}
        document["curve"]["file"] = str(Path(curve).resolve())
    if seed is not None:
        document["seed"] = seed
    settings = parse_settings(document, path.name, overrides)
    found = [*settings.grid.size_faults(), *(() if exported else scales_in_points(settings.scores))]
    if faults := [f"{path.name}: {fault}" for fault in found]:
        raise InputError(faults)  # before the seconds that reading and building the fund take
    settings, frames, notes = read_tables(settings, path, earlier)
    study = Study(settings, Tables(frames), notes)
    if reprice:
        # Changes to the curve's settings are meant for the new file.
        others = [each for each in overrides if not each.strip().startswith("curve")]
        before = load_study(path, overrides=others, seed=seed, exported=exported).fund
        study = before.repriced(study) if isinstance(before, Repriceable) else study
    fund = study.fund
    with naming(path.name):
        check(settings.grid, settings.scores, settings.accept, fund.classes, fund.indicators)
    return study


def _files_of_format_1(document: dict[str, Any]) -> set[str]:
    """The files that the document itself names. One given on the command line is a new file."""
    tables = document.get("tables")
    if document.get("format_version") != 1:
        return set()
    given = [document.get("curve"), *(tables.values() if isinstance(tables, dict) else ())]
    entries = [each for some in given for each in (some if isinstance(some, list) else [some])]
    return {str(each.get("file") if isinstance(each, dict) else each) for each in entries}
