"""From a `study.yaml` and the files it names to a checked study."""

from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

import pandas as pd

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.readers import Reading, ReadOptions, read_table
from alm_engine.scenarios.own.reading import read_path
from alm_engine.scoring.settings import check
from alm_engine.study.archive import FILE_NAME, is_archive, unpacked
from alm_engine.study.parsing import parse_settings
from alm_engine.study.parts import labelled, unused_name
from alm_engine.study.settings import StudySettings, TableFile
from alm_engine.study.study import Repriceable, Study
from alm_engine.study.tables import Tables
from alm_engine.study.yaml_file import read_yaml


def load_study(
    path: str | Path,
    *,
    overrides: Iterable[str] = (),
    curve: str | Path | None = None,
    seed: int | None = None,
    reprice: bool = False,
) -> Study:
    """Read a study file, or the `study.yaml` of a folder or a zip, with every table it names.

    `overrides` are `dotted.key=value` texts. `curve` is a file of zero rates to use in place of
    the study's; with `reprice`, bonds keep their spreads and take new prices on it.
    An `InputError` lists all the faults found at the first stage that has any.
    """
    overrides = list(overrides)
    if reprice and curve is None:
        raise InputError(_("--reprice prices the bonds on another curve: add --curve."))
    if is_archive(Path(path)):
        with unpacked(Path(path), Path(path).name) as inner:
            return load_study(inner, overrides=overrides, curve=curve, seed=seed, reprice=reprice)
    path = Path(path) / FILE_NAME if Path(path).is_dir() else Path(path)
    document = read_yaml(path)
    if curve is not None:
        # The old file's options say nothing about the new one.
        stated = document.get("curve")
        kept = stated if isinstance(stated, dict) else {}
        document["curve"] = {key: kept[key] for key in kept.keys() & {"ultimate_forward_rate"}}
        document["curve"]["file"] = str(Path(curve).resolve())
    if seed is not None:
        document["seed"] = seed
    settings = parse_settings(document, path.name, overrides)
    if faults := [f"{path.name}: {fault}" for fault in settings.grid.size_faults()]:
        raise InputError(faults)  # before the seconds that reading and building the fund take
    study = Study(settings, *_read_tables(settings, path))
    if reprice:
        # Changes to the curve's settings are meant for the new file.
        others = [each for each in overrides if not each.strip().startswith("curve")]
        before = load_study(path, overrides=others, seed=seed).fund
        study = before.repriced(study) if isinstance(before, Repriceable) else study
    fund = study.fund
    try:
        check(settings.grid, settings.scores, settings.accept, fund.classes, fund.indicators)
    except InputError as error:
        raise InputError([f"{path.name}: {problem}" for problem in error.problems]) from None
    return study


def _read_tables(settings: StudySettings, path: Path) -> tuple[Tables, tuple[str, ...]]:
    frames: dict[str, list[pd.DataFrame]] = {}
    notes: list[str] = []
    problems: list[str] = []
    for kind, files in settings.files().items():
        names: list[str] = []
        for table in files:
            names.append(unused_name(PureWindowsPath(table.file).name, names))
            try:
                reading = _read(kind, table, settings, path)
            except InputError as error:
                problems += error.problems
            else:
                frames.setdefault(kind, []).append(labelled(reading.frame, names[-1]))
                notes += [f"{names[-1]}: {note}" for note in reading.notes]
    if problems:
        raise InputError(problems)
    return Tables({kind: pd.concat(parts) for kind, parts in frames.items()}), tuple(notes)


def _read(kind: str, table: TableFile, settings: StudySettings, study_file: Path) -> Reading:
    # A study written on Windows opens elsewhere too.
    file = study_file.parent / table.file.replace("\\", "/")
    if not (file.exists() if kind == "scenarios" else file.is_file()):
        message = _("{study}: {key}: there is no file {file}.")
        key = kind if kind == "curve" else f"tables.{kind}"
        raise InputError(message.format(study=study_file.name, key=key, file=file))
    options = {name: getattr(table, name) for name in ReadOptions.model_fields}
    options["valuation_date"] = table.valuation_date or settings.valuation_date
    if kind == "scenarios":
        return read_path(file, ReadOptions(**options))
    return read_table(kind, file, ReadOptions(**options))
