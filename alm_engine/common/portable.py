"""Immutable results that travel as JSON without losing a bit."""

import base64
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainSerializer, PlainValidator

from alm_engine.common.arrays import Floats
from alm_engine.common.sentences import restored, stored


def _read(given: Any) -> Floats:
    if isinstance(given, dict):
        given = np.frombuffer(base64.b64decode(given["float64"]), "<f8").reshape(given["shape"])
    array = np.array(given, dtype=np.float64, order="C")
    array.flags.writeable = False
    return array


def _write(array: Floats) -> dict[str, Any]:
    # Exact, and half the size of decimal digits.
    packed = base64.b64encode(array.astype("<f8").tobytes()).decode("ascii")
    return {"shape": array.shape, "float64": packed}


Array = Annotated[Floats, PlainValidator(_read), PlainSerializer(_write)]
Worded = Annotated[str, PlainValidator(restored), PlainSerializer(stored)]  # show it `retold`


class Record(BaseModel):
    """A frozen result. Equal records give the same JSON, which can serve as a cache key."""

    model_config = ConfigDict(frozen=True, extra="forbid", ser_json_inf_nan="strings")

    def to_json(self) -> str:
        """Return the record as JSON."""
        return self.model_dump_json()

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Read what `to_json` wrote."""
        return cls.model_validate_json(text)

    def replaced(self, **changes: Any) -> Self:
        """Return a validated copy with these fields replaced."""
        return type(self)(**{**dict(self), **changes})

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self.to_json() == other.to_json()
