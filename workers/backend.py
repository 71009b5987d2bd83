"""The protocol of a back end, which computes the steps of jobs."""

from concurrent.futures import Future
from dataclasses import dataclass
from typing import Literal, Protocol

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from workers.steps import Result, Step

Trouble = Literal["connecting", "no_redis", "wrong_password", "no_worker"]


@dataclass(frozen=True)
class Health:
    """Whether a back end can compute, on how many workers, and if not why."""

    backend: Literal["embedded", "celery"]
    workers: int = 1
    refused: tuple[str, ...] = ()  # the version of each worker that runs other code
    compiling: bool = False
    trouble: Trouble | None = None

    @property
    def ok(self) -> bool:
        """Whether steps can be computed now."""
        return self.trouble is None

    @property
    def message(self) -> str:
        """The situation in a sentence or two, in the current language."""
        if self.backend == "embedded":
            return _("Computations run on this computer.")
        sentences = [self._situation()]
        if self.refused:
            refusal = ngettext(
                "{count} worker is refused because it runs another version ({versions}).",
                "{count} workers are refused because they run another version ({versions}).",
                len(self.refused),
            )
            versions = formatting.listing(sorted(set(self.refused)))
            sentences.append(refusal.format(count=len(self.refused), versions=versions))
        return " ".join(sentences)

    def _situation(self) -> str:
        if self.trouble is None:
            ready = ngettext("{count} worker answers.", "{count} workers answer.", self.workers)
            return ready.format(count=formatting.number(self.workers))
        return {
            "connecting": _("Connecting to Redis."),
            "no_redis": _(
                "Redis does not answer. Check that it is running and that ALM_REDIS_URL is right; "
                "work carries on once it answers."
            ),
            "wrong_password": _("Redis refuses the password in ALM_REDIS_URL."),
            "no_worker": _(
                "No worker answers. Start one with 'alm worker'; work carries on once it answers."
            ),
        }[self.trouble]


class Backend(Protocol):
    """Computes steps. No method waits for a computation or for the network."""

    def submit(self, step: Step) -> Future[Result]:
        """Queue a step. Its future may fail with StepError; equal steps share one future."""

    def health(self) -> Health:
        """Return the back end's state as last seen."""

    def close(self) -> None:
        """Stop taking steps, and release threads and connections."""
