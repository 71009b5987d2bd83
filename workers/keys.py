"""Names for results, made from all that they depend on."""

import hashlib
from collections.abc import Iterable
from functools import cache
from importlib.metadata import version
from pathlib import Path

import alm_engine
from alm_engine.common.version import __version__
from alm_engine.fund import split_name
from alm_engine.study import Shock, Study
from alm_engine.study.tables import digest_of

_LIBRARIES = ("numba", "numpy", "scipy")


@cache
def build() -> str:
    """Return the version and a hash of the code. Only processes of one build share results."""
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for package in (Path(alm_engine.__file__).parent, Path(__file__).parent):
        for source in sorted(package.rglob("*.py"), key=Path.as_posix):
            # A checkout on Windows holds the same code with other line ends.
            digest.update(source.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"


def shocks_behind(study: Study, indicators: Iterable[str]) -> dict[str, Shock]:
    """The study's shocks that these indicators are measured under."""
    named = {split_name(name)[1] for name in indicators}
    return {name: study.settings.shocks[name] for name in sorted(named - {""})}


def measure_key(study: Study, indicator: str) -> str:
    """Return an indicator's cache key. A condition counts by what it does, not by its name."""
    plain, name = split_name(indicator)
    condition = study.settings.conditions[name].key() if name else ""
    return digest_of([build(), study.fund_digest, plain, condition])
