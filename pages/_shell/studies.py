"""The saved studies that a server starts with."""

import tempfile
from pathlib import Path

from alm_engine.common.i18n import _
from alm_engine.fund.kinds import all_kinds
from alm_engine.records import Records, SavedStudy
from alm_engine.study import Study, load_study, write_example
from pages._access.gate import account_name

FROM_FILE = "alm serve"  # the comment on versions read from the command line's file


def first_study(records: Records, file: Path | None) -> str:
    """The id of the study to open first, once the examples and `file` are among those saved."""
    given = None if file is None else load_study(file)
    if not records.studies() and not records.studies(removed=True):
        kinds = [each.name for each in all_kinds() if each.example]
        for kind in reversed(kinds):  # the latest saved comes first
            with tempfile.TemporaryDirectory() as folder:
                records.add(load_study(write_example(kind, folder)), "", comment=_("Example"))
    if given is not None:
        return _brought_in(records, given).id
    return next((each.id for each in records.studies()), "")


def _brought_in(records: Records, study: Study) -> SavedStudy:
    """A file that has not changed leaves alone what was saved from the browser since."""
    identity = (study.settings.name, study.settings.model)
    for latest in records.studies():
        history = records.history(latest.id)
        read = next((each for each in history if each.comment == FROM_FILE), history[-1])
        if (read.name, read.model) != identity:
            continue
        if read.digest == study.digest:
            return records.open(latest.id)
        return records.save(
            latest.id, study, based_on=latest.version, author=account_name(), comment=FROM_FILE
        )
    return records.add(study, account_name(), comment=FROM_FILE)
