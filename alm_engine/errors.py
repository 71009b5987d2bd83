"""The one error that a user's input can cause."""

from alm_engine.common.problems import InputError

__all__ = ["InputError"]
