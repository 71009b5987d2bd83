"""What an auditor needs in order to reproduce an output."""

from dataclasses import asdict, dataclass
from typing import Self

from alm_engine.common.version import __version__
from alm_engine.study import Study


@dataclass(frozen=True)
class Provenance:
    """Where results come from. Only the version is known for another system's."""

    study: str | None = None
    study_hash: str | None = None
    seed: int | None = None
    version: str = __version__

    @classmethod
    def of(cls, study: Study) -> Self:
        """Return the provenance of any output of this study."""
        return cls(study.settings.name, study.digest, study.settings.seed)

    def as_dict(self) -> dict[str, str | int | None]:
        """Return the fields under the keys that exports use."""
        return asdict(self)
