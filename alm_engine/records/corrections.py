"""Which corrections a decision was computed without."""

import re
from collections.abc import Iterable

from alm_engine.fund.corrections import Correction
from alm_engine.study import Study

_STAMP = re.compile(r"\.c(\d+)$")


def stamped(build: str, study: Study) -> str:
    """The name of a build, with the number of corrections that it includes for this fund."""
    return f"{build}.c{len(study.kind.corrections)}"


def corrections_since(build: str, study: Study, indicators: Iterable[str]) -> list[Correction]:
    """The corrections that a stamped build lacked, and that bear on any of these indicators.

    The first release made no stamp, and had no correction.
    """
    included, names = int(found[1]) if (found := _STAMP.search(build)) else 0, list(indicators)
    later = study.kind.corrections[included:]
    return [each for each in later if any(each.bears_on(study.settings, name) for name in names)]
