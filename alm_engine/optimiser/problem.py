"""Settings read against a fund: its criteria and constraints, or the reason there are none."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.fund import AssetClass, Fund
from alm_engine.optimiser.conditions import read_limit, read_requirement
from alm_engine.optimiser.constraints import TOLERANCE, Constraints
from alm_engine.optimiser.settings import OptimiserSettings

Bounds = Mapping[str, tuple[float, float]]


def check(settings: OptimiserSettings, fund: Fund) -> None:
    """Refuse unknown names, and constraints that no allocation obeys. Evaluates nothing."""
    faults = list(unknown_names(settings, fund))
    if len(criteria_of(settings, fund)) < 2:
        faults += [("criteria", _("this fund has no default pair of criteria; name at least two."))]
    if faults := faults or list(_conflicts(settings, fund.classes)):
        raise InputError(f"optimiser.{key}: {cause}" for key, cause in faults)


def criteria_of(settings: OptimiserSettings, fund: Fund) -> tuple[str, ...]:
    """Return the criteria named, or else the fund's first performance and risk indicators."""
    if settings.criteria:
        return settings.criteria
    first = {each.family: name for name, each in reversed(list(fund.indicators.items()))}
    return tuple(first[family] for family in ("performance", "risk") if family in first)


def known_part(settings: OptimiserSettings, fund: Fund) -> OptimiserSettings:
    """Return the settings without any class, indicator or lever that the fund lacks."""
    classes = {each.name for each in fund.classes}

    def by_class(ranges: Bounds) -> Bounds:
        return {name: ends for name, ends in ranges.items() if name in classes}

    criteria = [name for name in settings.criteria if name in fund.indicators]
    genes = {name: ends for name, ends in settings.genes if name in fund.levers}
    if genes.get("final_weights"):
        genes["final_weights"] = by_class(genes["final_weights"])
    return settings.changed(
        criteria=criteria if len(criteria) > 1 else (),
        require=[t for t in settings.require if read_requirement(t).indicator in fund.indicators],
        bounds=by_class(settings.bounds),
        limits=[text for text in settings.limits if classes.issuperset(_classes_in(text))],
        genes=genes,
    )


def constraints_of(settings: OptimiserSettings, classes: Sequence[AssetClass]) -> Constraints:
    """Return the constraints on the starting weights."""
    names = [each.name for each in classes]
    groups, ceilings = [], []
    for inequality in (each for text in settings.limits for each in read_limit(text)):
        scale = max(map(abs, inequality.coefficients.values()))
        groups.append(tuple(inequality.coefficients.get(name, 0) / scale for name in names))
        ceilings.append(inequality.ceiling / scale)
    ranges = (np.clip(settings.bounds.get(each.name, each.span), *each.span) for each in classes)
    lower, upper = zip(*(each.tolist() for each in ranges), strict=True)
    today = tuple(each.today for each in classes)
    return Constraints(lower, upper, tuple(groups), tuple(ceilings), today, settings.turnover)


def final_constraints_of(settings: OptimiserSettings, classes: Sequence[AssetClass]) -> Constraints:
    """Return the constraints on the end of a glide path, which has no turnover budget."""
    return constraints_of(_at_the_end(settings), classes)


def _at_the_end(settings: OptimiserSettings) -> OptimiserSettings:
    bounds = dict(settings.bounds)
    for name, (low, high) in (settings.genes.final_weights or {}).items():
        floor, cap = bounds.get(name, (0.0, 1.0))
        bounds[name] = (max(low, floor), min(high, cap))
    return settings.model_copy(update={"bounds": bounds, "turnover": None})


def unknown_names(settings: OptimiserSettings, fund: Fund) -> Iterator[tuple[str, str]]:
    """Yield the key and a sentence for each name that the fund does not know."""
    classes = [each.name for each in fund.classes]
    no_class = _("the fund has no asset class '{name}'.")
    no_indicator = _("the fund has no indicator '{name}'.")
    no_lever = _("this fund has no lever '{name}'.")
    limited = dict.fromkeys(name for text in settings.limits for name in _classes_in(text))
    genes = [name for name, ends in settings.genes if ends is not None]
    uses: list[tuple[str, Iterable[str], Sequence[str], str]] = [
        ("criteria", settings.criteria, list(fund.indicators), no_indicator),
        ("require", settings.requirements, list(fund.indicators), no_indicator),
        ("bounds", settings.bounds, classes, no_class),
        ("limits", limited, classes, no_class),
        ("genes", genes, list(fund.levers), no_lever),
        ("genes.final_weights", settings.genes.final_weights or {}, classes, no_class),
    ]
    for key, names, known, message in uses:
        for name in names:
            if name not in known:
                yield key, f"{message.format(name=name)} {suggestion(name, known)}".strip()


def _classes_in(limit: str) -> list[str]:
    return [name for each in read_limit(limit) for name in each.coefficients]


def _conflicts(
    settings: OptimiserSettings, classes: Sequence[AssetClass]
) -> Iterator[tuple[str, str]]:
    if conflict := _first_conflict(settings, classes):
        yield conflict
    elif settings.genes.final_weights and (
        conflict := _first_conflict(_at_the_end(settings), classes)
    ):
        yield "genes.final_weights", conflict[1]


def _first_conflict(
    settings: OptimiserSettings, classes: Sequence[AssetClass]
) -> tuple[str, str] | None:
    """Add the constraints one by one; the first that leaves no allocation is to blame."""
    whole = constraints_of(settings, classes)
    if cause := _beyond_results(settings.bounds, classes) or _impossible_bounds(
        settings.bounds, whole
    ):
        return "bounds", cause
    held = replace(whole, groups=(), ceilings=(), turnover=None)
    texts = [text for text in settings.limits for _inequality in read_limit(text)]
    for text, group, ceiling in zip(texts, whole.groups, whole.ceilings, strict=True):
        nearest = held.lowest(np.array(group))
        assert nearest is not None
        if (miss := float(nearest @ group) - ceiling) > TOLERANCE / 10:
            message = _(
                "'{text}' cannot hold with the bounds and the limits before it: "
                "the nearest allocation misses it by {miss} of the portfolio."
            )
            return "limits", message.format(text=text, miss=_share(miss))
        held = replace(held, groups=(*held.groups, group), ceilings=(*held.ceilings, ceiling))
    if whole.turnover is not None:
        nearest = held.lowest(np.zeros(len(classes)), turnover_cost=1)
        assert nearest is not None
        if (needed := np.abs(nearest - whole.today).sum()) > whole.turnover + TOLERANCE / 10:
            message = _(
                "reaching the bounds and limits from today's allocation takes a turnover of "
                "{needed}, above the budget of {budget}."
            )
            return "turnover", message.format(needed=_share(needed), budget=_share(whole.turnover))
    return None


def _beyond_results(bounds: Bounds, classes: Sequence[AssetClass]) -> str | None:
    for each in classes:
        (low, high), (least, most) = bounds.get(each.name, each.span), each.span
        if low > most or high < least:
            message = _("the results cover '{name}' only from {least} to {most}.")
            return message.format(name=each.name, least=_share(least), most=_share(most))
    return None


def _impossible_bounds(bounds: Bounds, constraints: Constraints) -> str | None:
    for name, (low, high) in bounds.items():
        if low > high:
            return _("the range of '{name}' lies outside its bounds.").format(name=name)
    if (total := sum(constraints.lower)) > 1 + TOLERANCE / 10:
        return _("the minimums add up to {total}, more than the whole portfolio.").format(
            total=_share(total)
        )
    if (total := sum(constraints.upper)) < 1 - TOLERANCE / 10:
        return _("the maximums add up to {total}, less than the whole portfolio.").format(
            total=_share(total)
        )
    return None


def _share(fraction: float) -> str:
    return formatting.percent(fraction, 4, trim=True)
