"""The savings fund as a kind of fund."""

from alm_engine.common.i18n import N_
from alm_engine.fund.kinds import FundKind
from alm_engine.savings import example, ratios
from alm_engine.savings.class_returns import SavingsReturns
from alm_engine.savings.corrections import CORRECTIONS
from alm_engine.savings.fund import SavingsFund
from alm_engine.savings.guide import SavingsGuide
from alm_engine.savings.held_lots import held_lots
from alm_engine.savings.indicators import FURTHER_MEASURES, MAIN_MEASURES
from alm_engine.savings.orsa import SavingsOutlook
from alm_engine.savings.paths import SavingsPaths
from alm_engine.savings.settings import SavingsSettings
from alm_engine.savings.terms import accounts, classes, views
from alm_engine.savings.valuer import SavingsValuer

KIND = FundKind(
    name="savings",
    settings=SavingsSettings,
    build=SavingsFund,
    example=example.files,
    guide=SavingsGuide(),
    terms=accounts.TERMS | classes.TERMS | views.TERMS,
    indicators=(
        *(each.indicator for each in MAIN_MEASURES + FURTHER_MEASURES),
        ratios.NOW,
        ratios.LATER,
    ),
    key_settings=(
        "asset_view.generator",
        "asset_liability_view.generator",
        "asset_view.scenarios",
        "asset_view.years",
        "solvency.regime",
        "solvency.scenarios",
        "solvency.roll_forward_years",
    ),
    left_out=(
        N_(
            "The model has no unit-linked policies, annuities, reinsurance, derivatives or moves "
            "in exchange rates. Bonds default as large pools, never one issuer at a time."
        ),
        N_(
            "Each solvency ratio follows the standard formula, at the date and under the rules "
            "that it names. It serves to compare allocations, and is not a regulatory return."
        ),
        N_("Policyholders' lapses and the crediting of bonuses follow fixed rules."),
    ),
    corrections=CORRECTIONS,
    paths=SavingsPaths,
    outlook=SavingsOutlook,
    returns=SavingsReturns,
    valuer=SavingsValuer,
    lots=held_lots,
)
