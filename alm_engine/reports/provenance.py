"""What an auditor needs in order to reproduce an output."""

from dataclasses import asdict, dataclass

from alm_engine.common.version import __version__


@dataclass(frozen=True)
class Provenance:
    """Only the version is known for results that come from another system."""

    study: str | None = None
    study_hash: str | None = None
    seed: int | None = None
    version: str = __version__

    def as_dict(self) -> dict[str, str | int | None]:
        return asdict(self)
