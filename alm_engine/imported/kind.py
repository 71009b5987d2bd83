"""Imported results as a kind of fund."""

from alm_engine.common.i18n import N_
from alm_engine.fund.kinds import FundKind
from alm_engine.imported import example
from alm_engine.imported.fund import ImportedFund
from alm_engine.imported.guide import ResultsGuide
from alm_engine.imported.settings import ResultsSettings
from alm_engine.imported.terms import TERMS
from alm_engine.scoring.settings import MOST_CELLS

KIND = FundKind(
    name="results",
    settings=ResultsSettings,
    build=ImportedFund,
    example=example.files,
    guide=ResultsGuide(),
    terms=TERMS,
    left_out=(
        N_(
            "The indicators come from another model, whose assumptions and limits apply. They "
            "were imported, and not checked."
        ),
        N_(
            "Allocations missing from the results are estimated from their neighbours. An "
            "estimate cannot see a sudden change between two results."
        ),
    ),
    takes_shocks=False,
    chunk=MOST_CELLS,
)
