"""Lasting impairment of assets held at cost (provision pour dépréciation durable, PDD)."""

from alm_engine.impairment.bridge import six_month_peak, stay_below_probability

__all__ = ["six_month_peak", "stay_below_probability"]
