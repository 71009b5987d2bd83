"""The pension fund as a kind of fund."""

from alm_engine.common.i18n import N_
from alm_engine.fund.kinds import FundKind
from alm_engine.pension import example
from alm_engine.pension.class_returns import PensionReturns
from alm_engine.pension.fund import PensionFund
from alm_engine.pension.guide import PensionGuide
from alm_engine.pension.indicators import MEASURES
from alm_engine.pension.paths import PensionPaths
from alm_engine.pension.settings import PensionSettings
from alm_engine.pension.terms import TERMS

KIND = FundKind(
    name="pension",
    settings=PensionSettings,
    build=PensionFund,
    example=example.files,
    guide=PensionGuide(),
    terms=TERMS,
    indicators=[each.indicator for each in MEASURES],
    key_settings=(
        "projection.generator",
        "projection.scenarios",
        "projection.years",
        "investment.index_linked_share",
        "investment.rebalancing_period",
        "top_ups.trigger",
        "top_ups.target",
    ),
    left_out=(
        N_("The model has no corporate bonds, swaps or leverage, and no caps on indexation."),
        N_("Deaths follow the mortality table exactly, so longevity risk is left out."),
        N_("Survivors' pensions, lump sums and expenses count only if the cash flows hold them."),
    ),
    frontier_note=N_(
        "For a pension fund, long bonds look risky here although they hedge the liability. "
        "Judge the picks on Compare."
    ),
    chunk=120,
    paths=PensionPaths,
    returns=PensionReturns,
)
