"""The settings form's values, by key, to and from the optimiser's settings."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.fund import Fund
from alm_engine.optimiser import OptimiserSettings, check
from alm_engine.optimiser.settings import MOST_INDIVIDUALS
from pages._ui import PLAIN, SHARE, WHOLE, NumberRule, as_percent, as_typed

ENDS = ("min", "max")
ON = "on"

LABELS = {
    "bounds": N_("Bounds"),
    "limits": N_("Limits on groups of classes"),
    "turnover": N_("Turnover budget"),
    "genes.index_linked_share": N_("Index-linked share of bonds"),
    "genes.rebalancing_period": N_("Rebalancing period"),
    "genes.final_weights": N_("End of the glide path"),
    "population": N_("Population"),
    "operators.tournament_size": N_("Tournament size"),
    "operators.novelty": N_("Novelty"),
    "operators.crossover_probability": N_("Crossover chance"),
    "operators.crossover_index": N_("Crossover index"),
    "operators.mutation": N_("Mutation"),
    "operators.mutation_probability": N_("Mutation chance"),
    "operators.gaussian_step": N_("Gaussian step"),
    "operators.polynomial_index": N_("Polynomial index"),
}
OPERATOR_SHARES = ("novelty", "crossover_probability", "mutation_probability", "gaussian_step")
_RULES = {
    "turnover": NumberRule(percent=True, low=0, high=200),
    "population": NumberRule(high=MOST_INDIVIDUALS, whole=True),
    "genes.rebalancing_period": NumberRule(low=1, high=120, whole=True),
    "operators.tournament_size": WHOLE,
    "operators.crossover_index": PLAIN,
    "operators.polynomial_index": PLAIN,
}
_NOT_NUMBERS = ("limits", "narrow_bounds", "glide", "operators.mutation")


def rule_of(key: str) -> NumberRule:
    """What a numeric field of the form accepts."""
    return next((rule for start, rule in _RULES.items() if key.startswith(start)), SHARE)


def form_values(settings: OptimiserSettings, fund: Fund) -> dict[str, Any]:
    """The settings as typed, by key: shares are percentages, and a ticked box is `[ON]`."""
    genes = settings.genes
    values: dict[str, Any] = {
        "limits": "\n".join(settings.limits),
        "turnover": as_percent(settings.turnover),
        "narrow_bounds": [ON] * settings.narrow_bounds,
        "population": settings.population,
        "glide": [ON] * (genes.final_weights is not None),
    }
    shares = {"genes.index_linked_share": genes.index_linked_share}
    for each in fund.classes:
        shares[f"bounds.{each.name}"] = settings.bounds.get(each.name)
        shares[f"genes.final_weights.{each.name}"] = (genes.final_weights or {}).get(each.name)
    for key, ends in shares.items():
        values |= _ends(key, [as_percent(end) for end in ends or (None, None)])
    values |= _ends("genes.rebalancing_period", genes.rebalancing_period or (None, None))
    for key, value in settings.operators:
        values[f"operators.{key}"] = as_percent(value) if key in OPERATOR_SHARES else value
    return values


def applied(
    settings: OptimiserSettings, fund: Fund, shown: Mapping[str, Any], typed: Mapping[str, Any]
) -> OptimiserSettings:
    """`settings` with the fields changed from `shown`, so that others' changes meanwhile stay."""
    changed = {key: value for key, value in typed.items() if _text(value) != _text(shown[key])}
    if not changed:
        return settings
    try:
        values = _read(form_values(settings, fund) | changed)
        faults = [*_blanks(values), *_reversed_ranges(values, fund)]
        ends = [values[key] for key in changed if key.startswith("genes.final_weights")]
        if not values["glide"] and any(end is not None for end in ends):
            cause = _("tick 'Search for a glide path', or clear these bounds.")
            faults.append(f"genes.final_weights: {cause}")
        if faults:
            raise InputError(faults)
        result = settings.changed(**_sections(values, fund))
        check(result, fund)
    except InputError as error:
        raise InputError(dict.fromkeys(map(_in_form_words, error.problems))) from None
    return result


def _ends(key: str, ends: Any) -> dict[str, Any]:
    return {f"{key}.{end}": value for end, value in zip(ENDS, ends, strict=True)}


def _text(value: Any) -> Any:
    return as_typed(value) if value is None or isinstance(value, int | float) else value


def _read(typed: Mapping[str, Any]) -> dict[str, Any]:
    """With numbers in place of texts, and fractions in place of percentages."""
    values, faults = dict(typed), []
    for key in (key for key in typed if key not in _NOT_NUMBERS):
        try:
            values[key] = rule_of(key).read(typed[key])
        except InputError as error:
            faults.append(f"{key}: {error}")
    if faults:
        raise InputError(faults)
    return values


def _sections(values: Mapping[str, Any], fund: Fund) -> dict[str, Any]:
    def by_class(key: str) -> dict[str, tuple[float, float]]:
        ranges = {each.name: _shares(values, f"{key}.{each.name}") for each in fund.classes}
        return {name: ends for name, ends in ranges.items() if ends}

    low, high = (values[f"genes.rebalancing_period.{end}"] for end in ENDS)
    years = None
    if low is not None or high is not None:
        years = (1 if low is None else low, low if high is None else high)
    operators = {
        key.removeprefix("operators."): value
        for key, value in values.items()
        if key.startswith("operators.")
    }
    return {
        "bounds": by_class("bounds"),
        "limits": [line.strip() for line in (values["limits"] or "").splitlines() if line.strip()],
        "turnover": values["turnover"],
        "narrow_bounds": bool(values["narrow_bounds"]),
        "population": values["population"],
        "genes": {
            "index_linked_share": _shares(values, "genes.index_linked_share"),
            "rebalancing_period": years,
            "final_weights": by_class("genes.final_weights") if values["glide"] else None,
        },
        "operators": operators,
    }


def _shares(values: Mapping[str, Any], key: str) -> tuple[float, float] | None:
    low, high = (values[f"{key}.{end}"] for end in ENDS)
    if low is None and high is None:
        return None
    return low or 0.0, 1.0 if high is None else high


def _blanks(values: Mapping[str, Any]) -> Iterator[str]:
    for key, value in values.items():
        if key.startswith(("operators.", "population")) and value is None:
            yield f"{key}: {_('fill in this field.')}"


def _reversed_ranges(values: Mapping[str, Any], fund: Fund) -> Iterator[str]:
    """The settings would refuse these too, but in fractions and under the classes' keys."""
    for section in ("bounds", "genes.final_weights"):
        for each in fund.classes:
            if (ends := _shares(values, f"{section}.{each.name}")) and ends[0] > ends[1]:
                cause = _("the minimum of {label} is above its maximum.").format(label=each.label)
                yield f"{section}: {cause}"


def _in_form_words(problem: str) -> str:
    """Name the field by its label, where a study file would name its key."""
    place, _colon, cause = problem.removeprefix("optimiser.").partition(": ")
    label = next((label for key, label in LABELS.items() if re.match(rf"{key}\b", place)), None)
    return _("{field}: {cause}").format(field=_(label), cause=cause) if label else problem
