"""The typed study, its files and the examples."""

from alm_engine.fund.conditions import PRESETS, Shock
from alm_engine.study.examples import write_example
from alm_engine.study.loading import load_study
from alm_engine.study.study import Study

__all__ = ["PRESETS", "Shock", "Study", "load_study", "write_example"]
