"""What a search shows of each move, and what it hands over at the end."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self

from alm_engine.common.arrays import Floats
from alm_engine.optimiser import FreshCheck, Front, FrontLimits, Search, SteeringLog

EventKind = Literal["start", "generation", "steer", "undo", "finish"]


@dataclass(frozen=True)
class Event:
    """The search after one move: its front by criterion, and its measures of progress."""

    cursor: int
    kind: EventKind
    step: int  # in the steering log
    generation: int
    hypervolume: float
    feasible: int  # individuals that meet every requirement
    front: Mapping[str, Floats]  # by criterion: the values of those on the front
    converged: bool

    @classmethod
    def of(cls, search: Search, kind: EventKind) -> Self:
        """Summarise the search. The cursor is set when the event is published."""
        on_front = search.on_front
        return cls(
            cursor=0,
            kind=kind,
            step=len(search.log.steps) - 1,
            generation=search.generation,
            hypervolume=search.hypervolume,
            feasible=int(search.feasible.sum()),
            front={name: search.population.values[name][on_front] for name in search.criteria},
            converged=search.converged,
        )


@dataclass(frozen=True)
class SearchOutcome:
    """A finished search: its confirmed front, the check on fresh scenarios, and limits."""

    log: SteeringLog  # of the search that it concludes
    front: Front  # evaluated in full
    fresh: FreshCheck
    fresh_seed: int
    limits: FrontLimits
