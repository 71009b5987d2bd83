"""Allocations against today's: their indicators, their paths through time, and the findings.

comparison = compare(study, {"Proposed target": allocation})
words.headline(comparison, comparison.others[0])
"""

from alm_engine.review.comparison.candidates import (
    Candidate,
    Change,
    Comparison,
    compare,
    outlook_of,
    paths_of,
)
from alm_engine.review.comparison.units import Units

__all__ = ["Candidate", "Change", "Comparison", "Units", "compare", "outlook_of", "paths_of"]
