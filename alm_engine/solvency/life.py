"""The life underwriting module, art. 136 to 143, without revision risk."""

from dataclasses import dataclass

from alm_engine.solvency.charge import NIL, Charge, aggregate, worse

MORTALITY_RISE = 0.15  # relative, all years
MORTALITY_FALL = 0.20  # the longevity shock: relative, all years
LAPSE_RISE = 0.50  # relative; the rate stays at most 1
LAPSE_FALL = 0.50  # relative
LAPSE_FALL_LIMIT = 0.20  # the rate falls by at most 20 points
MASS_LAPSE = 0.40  # share of policies that leave at once
EXPENSE_RISE = 0.10  # relative
EXPENSE_INFLATION_RISE = 0.01  # added to yearly inflation, in the same shock
CATASTROPHE_DEATH_RATE = 0.0015  # added to the death rate of the next twelve months

_CORRELATIONS = {
    ("mortality", "longevity"): -0.25,
    ("mortality", "expense"): 0.25,
    ("mortality", "catastrophe"): 0.25,
    ("longevity", "expense"): 0.25,
    ("longevity", "lapse"): 0.25,
    ("expense", "lapse"): 0.5,
    ("expense", "catastrophe"): 0.25,
    ("lapse", "catastrophe"): 0.25,
    ("disability", "mortality"): 0.25,
    ("disability", "expense"): 0.5,
    ("disability", "catastrophe"): 0.25,
}


@dataclass(frozen=True)
class LifeModule:
    """The life module's total, and the floored charge of each of its risks."""

    total: Charge
    mortality: Charge
    longevity: Charge
    disability: Charge
    lapse: Charge
    expense: Charge
    catastrophe: Charge


def life_module(
    *,
    mortality: Charge = NIL,
    longevity: Charge = NIL,
    disability: Charge = NIL,
    lapse_up: Charge = NIL,
    lapse_down: Charge = NIL,
    mass_lapse: Charge = NIL,
    expense: Charge = NIL,
    catastrophe: Charge = NIL,
) -> LifeModule:
    """Floor and combine the life shocks. Net figures choose among the three lapse scenarios."""
    risks = {
        "mortality": mortality.floored(),
        "longevity": longevity.floored(),
        "disability": disability.floored(),
        "lapse": worse(worse(lapse_up, lapse_down), mass_lapse),
        "expense": expense.floored(),
        "catastrophe": catastrophe.floored(),
    }
    return LifeModule(aggregate(risks, _CORRELATIONS), **risks)
