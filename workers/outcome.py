"""What a finished search hands over."""

from dataclasses import dataclass

from alm_engine.optimiser import FreshCheck, Front, FrontLimits, SteeringLog


@dataclass(frozen=True)
class Outcome:
    log: SteeringLog  # of the search that it concludes
    front: Front  # evaluated in full
    fresh: FreshCheck
    fresh_seed: int
    limits: FrontLimits
