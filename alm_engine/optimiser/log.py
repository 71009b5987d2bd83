"""The steering steps of a search: with the same fund, enough to repeat it exactly."""

import itertools
import json
from collections.abc import Iterator
from typing import Literal, Self

from pydantic import Field, model_validator

from alm_engine.common.i18n import _
from alm_engine.common.schema import Section
from alm_engine.errors import InputError
from alm_engine.optimiser.settings import OptimiserSettings

MOST_GENERATIONS = 100_000


class SteeringStep(Section):
    """Settings, and the number of generations that were then run under them."""

    settings: OptimiserSettings
    generations: int = Field(0, ge=0, le=MOST_GENERATIONS)


class SteeringLog(Section):
    """The seed and the steps that replay a search. Step 0 is its start."""

    format_version: Literal[1] = 1
    seed: int = Field(ge=0)
    steps: tuple[SteeringStep, ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _not_endless(self) -> Self:
        if self.generations > MOST_GENERATIONS:
            message = _("a search has at most {most} generations.")
            raise InputError(message.format(most=MOST_GENERATIONS))
        return self

    @property
    def generations(self) -> int:
        """The number of generations run in all the steps."""
        return sum(step.generations for step in self.steps)

    @property
    def length(self) -> int:
        """The number of its moves."""
        return self.generations + len(self.steps) - 1

    def continues(self, earlier: Self) -> bool:
        """Whether this log begins with all the moves of the other."""
        *closed, last = earlier.steps
        if self.seed != earlier.seed or len(self.steps) <= len(closed):
            return False
        ours = self.steps[len(closed)]
        return (
            list(self.steps[: len(closed)]) == closed
            and ours.settings == last.settings
            and ours.generations >= last.generations
        )

    def moves(self) -> Iterator[OptimiserSettings | None]:
        """What follows the start, in order: settings to steer to, or None for a generation."""
        for place, step in enumerate(self.steps):
            if place:
                yield step.settings
            yield from itertools.repeat(None, step.generations)

    def advanced(self) -> Self:
        """Return the log with one more generation in its last step."""
        *earlier, last = self.steps
        return self.changed(steps=(*earlier, last.changed(generations=last.generations + 1)))

    def steered(self, settings: OptimiserSettings) -> Self:
        """Return the log with a new step under these settings."""
        return self.changed(steps=(*self.steps, SteeringStep(settings=settings)))

    def until(self, step: int) -> Self:
        """The log as it stood at the end of a step."""
        if not 0 <= step < len(self.steps):
            message = _("There is no step {step}: the steps run from 0 to {last}.")
            raise InputError(message.format(step=step, last=len(self.steps) - 1))
        return self.changed(steps=self.steps[: step + 1])

    def to_json(self) -> str:
        """Defaults are written out, so that a later change to them leaves the replay alone."""
        return self.model_dump_json(indent=2)

    @classmethod
    def from_json(cls, text: str | bytes, source: str = "") -> Self:
        """Read a log, or raise an InputError that names `source`."""
        try:
            document = json.loads(text)
        except (ValueError, RecursionError):
            message = _("this is not a steering log: it cannot be read as JSON.")
            raise InputError(f"{source}: {message}" if source else message) from None
        return cls.parse(document, source)
