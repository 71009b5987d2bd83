"""The kinds of table: their columns, and the French and English headers that name them."""

from alm_engine.readers.catalogue.assets import ASSETS
from alm_engine.readers.catalogue.markets import CURVE, HISTORY, RESULTS
from alm_engine.readers.catalogue.pension import CASHFLOWS, CENSUS
from alm_engine.readers.catalogue.people import LAPSES, MORTALITY, POLICIES

KINDS = {
    "curve": CURVE,
    "mortality": MORTALITY,
    "assets": ASSETS,
    "policies": POLICIES,
    "lapses": LAPSES,
    "cashflows": CASHFLOWS,
    "census": CENSUS,
    "history": HISTORY,
    "results": RESULTS,
}
