"""The person behind the current request."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

SIGN_IN, SIGN_OUT = "/sign-in", "/sign-out"


class Role(StrEnum):
    VIEWER = "viewer"
    ANALYST = "analyst"


@dataclass(frozen=True)
class Visitor:
    name: str
    role: Role
    proof: Literal["none", "password", "proxy"] = "password"

    @property
    def is_viewer(self) -> bool:
        return self.role != Role.ANALYST
