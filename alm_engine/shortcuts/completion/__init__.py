"""An indicator for any allocation, from its values at a few.

Allocations are points, (allocations, axes): their weights in the classes that vary.
"""

from alm_engine.shortcuts.completion.comparison import Criteria, MethodComparison, compare
from alm_engine.shortcuts.completion.completion import Completed, Completion
from alm_engine.shortcuts.completion.methods import METHODS, MethodName
from alm_engine.shortcuts.completion.surface import UnsuitableError

__all__ = [
    "METHODS",
    "Completed",
    "Completion",
    "Criteria",
    "MethodComparison",
    "MethodName",
    "UnsuitableError",
    "compare",
]
