"""The wrong results of a savings fund that were put right since the first release."""

from alm_engine.common.i18n import N_
from alm_engine.fund.conditions import Shock
from alm_engine.fund.corrections import Correction
from alm_engine.savings.settings import SavingsSettings

LATER_RATIOS = ("solvency_ratio", "solvency_ratio_2026", "solvency_ratio_2027")
RATIOS = ("solvency_ratio_now", *LATER_RATIOS)


def _now_under_revised_rules(settings: SavingsSettings, _shock: Shock | None) -> bool:
    """Whether the later balance sheet has moved to the revised rules without being told to."""
    view = settings.solvency
    return view.regime is None and settings.rules_after(view.roll_forward_years) == 2027


def _rolled_forward_without_premium(settings: SavingsSettings, _shock: Shock | None) -> bool:
    return settings.solvency.roll_forward_years > 0 and not settings.solvency.risk_premium


CORRECTIONS = (
    Correction(
        N_("A balance sheet is valued under the rules in force at its date."),
        ("solvency_ratio",),
        _now_under_revised_rules,
    ),
    Correction(
        N_(
            "The roll-forward is neutral: rates follow their forwards, and credit earns the "
            "risk-free rate."
        ),
        LATER_RATIOS,
        _rolled_forward_without_premium,
    ),
    Correction(N_("The wealth floor counts unrealised losses."), ("wealth_floor",)),
    Correction(
        N_("Surplus funds count at their discounted value, and once only."),
        RATIOS,
        lambda settings, _shock: settings.solvency.surplus_funds,
    ),
    Correction(
        N_("The symmetric adjustment moves after an equity shock."),
        RATIOS,
        lambda _settings, shock: bool(shock and shock.equity),
    ),
)
