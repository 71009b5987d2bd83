"""The `shortcut` section of a study."""

from typing import Literal

from pydantic import Field

from alm_engine.common.schema import Section


class Shortcut(Section):
    """How a grid is estimated with each allocation projected on a share of the scenarios."""

    method: Literal["none", "control", "combined"] = "none"
    share: float = Field(0.2, ge=0.02, le=0.5)
    controls: int = Field(4, ge=1, le=27)  # allocations projected in full, for "control"
    factors: Literal[2, 3, 5] = 5  # of the surface, for "combined"
