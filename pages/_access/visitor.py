"""The person behind the current request."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"


class Role(StrEnum):
    """What a visitor may do: a viewer explores; an analyst also edits, runs and steers."""

    VIEWER = "viewer"
    ANALYST = "analyst"


@dataclass(frozen=True)
class Visitor:
    """A person's name and role, and how they proved them."""

    name: str
    role: Role
    proof: Literal["none", "password", "proxy"] = "password"

    @property
    def is_viewer(self) -> bool:
        """Whether they may only explore."""
        return self.role != Role.ANALYST
