"""Yield curves and economic scenario generators."""

from alm_engine.scenarios.ahlgrim_parameters import AhlgrimParameters
from alm_engine.scenarios.central import central_path
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.generators import Model, RealWorldModel, generate
from alm_engine.scenarios.scenario_set import BATCH, Draws, ScenarioSet, Shift
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.smith_wilson import SmithWilson, interpolated, smith_wilson

__all__ = [
    "BATCH",
    "AhlgrimParameters",
    "Curve",
    "Draws",
    "Markets",
    "Model",
    "RealWorldModel",
    "ScenarioSet",
    "Shift",
    "SmithWilson",
    "central_path",
    "generate",
    "interpolated",
    "smith_wilson",
]
