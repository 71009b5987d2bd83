"""Bytes at rest: seals that reveal damage, and files that are written whole or not at all."""

from alm_engine.common.storage.seals import (
    DamageError,
    sealed,
    sealed_json,
    unsealed,
    unsealed_json,
)
from alm_engine.common.storage.writing import (
    check_writable,
    explaining_disk_faults,
    unwritable,
    write_whole,
)

__all__ = [
    "DamageError",
    "check_writable",
    "explaining_disk_faults",
    "sealed",
    "sealed_json",
    "unsealed",
    "unsealed_json",
    "unwritable",
    "write_whole",
]
