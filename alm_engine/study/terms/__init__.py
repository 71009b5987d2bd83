"""The label, unit and help of the keys that every study has, by `Class.key` of the settings."""

from alm_engine.study.terms import common, markets

TERMS = common.TERMS | markets.TERMS
