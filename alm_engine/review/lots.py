"""A study's own lots, for the impairment workbench."""

from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.study import Study


def held_lots(study: Study, correlation: float = 1.0) -> LotPortfolio:
    """Return the lots that the fund holds at cost, or raise InputError if it keeps no costs."""
    if study.kind.lots is None:
        raise InputError(
            _(
                "This study holds no lots at cost. Only a savings fund books a provision for "
                "lasting impairment; a pension fund carries its assets at market value."
            )
        )
    return study.kind.lots(study, correlation)
