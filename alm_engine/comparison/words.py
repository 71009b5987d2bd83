"""A comparison's findings, in sentences. Those on paths need the profiles to be there."""

import math
from collections.abc import Sequence

from alm_engine import formatting
from alm_engine.comparison.candidates import Candidate, Change, Comparison
from alm_engine.formatting import in_sentence
from alm_engine.i18n import _, ngettext
from alm_engine.paths import Profile, Series, Trade, Waterfall

CLASSES_NAMED = 3
LEAST_MOVE = 0.0005  # of a weight; anything smaller rounds to nothing on screen


def headline(comparison: Comparison, candidate: Candidate) -> str:
    verdicts = [change.verdict for change in _changes(comparison, candidate)]
    better, worse = verdicts.count("better"), verdicts.count("worse")
    if None in verdicts:
        wording = _("{name} against today's allocation")
    elif better and worse:
        wording = _("{name} beats today on {better} of {count} measures, and loses on {worse}")
    elif better:
        wording = ngettext(
            "{name} beats today on the measure that counts",
            "{name} beats today on {better} of {count} measures, and loses on none",
            len(verdicts),
        )
    elif worse:
        wording = ngettext(
            "{name} loses to today on the measure that counts",
            "{name} loses to today on {worse} of {count} measures, and wins on none",
            len(verdicts),
        )
    else:
        wording = _("{name} does much as today's allocation")
    return wording.format(name=candidate.label, better=better, worse=worse, count=len(verdicts))


def lead(comparison: Comparison, candidate: Candidate) -> str:
    """What it holds, what it gains and gives up, and what getting there costs."""
    sentences, changes = [_mix(comparison, candidate)], _changes(comparison, candidate)
    wordings = {
        "better": _("It does better on {indicators}."),
        "worse": _("It does worse on {indicators}."),
    }
    for verdict, wording in wordings.items():
        if names := [_named(each) for each in changes if each.verdict == verdict]:
            sentences.append(wording.format(indicators=formatting.listing(names)))
    if candidate.profile and (cost := sum(each.cost for each in candidate.profile.trades)) >= 1:
        fees = _("Getting there costs {cost} in dealing.")
        sentences.append(fees.format(cost=comparison.units.words(cost)))
    return " ".join(filter(None, sentences))


def trading(comparison: Comparison, trades: Sequence[Trade]) -> str:
    sold = -sum(min(each.change, 0.0) for each in trades)
    share, amount = sold / sum(each.held for each in trades), comparison.units.words
    if share < 1e-9:
        return _("No trade is needed")
    gain = sum(each.gain or 0.0 for each in trades)
    if abs(gain) < 1:
        wording = _("Getting there means moving {sold}, {share} of the fund")
    elif gain > 0:
        wording = _(
            "Getting there means moving {sold}, {share} of the fund, and realises {gain} of gains"
        )
    else:
        wording = _(
            "Getting there means moving {sold}, {share} of the fund, and realises {gain} of losses"
        )
    return wording.format(
        sold=amount(sold), share=formatting.percent(share), gain=amount(abs(gain))
    )


def level(comparison: Comparison, series: Series) -> str:
    """Such as: Credited rate: 2.61% a year on average."""
    wording = (
        _("{series}: {value} a year on average")
        if series.is_flow
        else _("{series}: {value} expected in {year}")
    )
    value = comparison.units.words(series.summary.value[0], series.unit)
    return wording.format(
        series=series.title, value=value, year=comparison.year(len(series.mean) - 1)
    )


def spread(comparison: Comparison, series: Series, today: Series) -> str:
    """The worst case in twenty at the horizon, against today's."""
    low, now = (
        comparison.units.words(each.percentiles[0, -1], each.unit) for each in (series, today)
    )
    wording = (
        _("In {year}, one scenario in twenty leaves it below {low}")
        if series is today
        else _(
            "In {year}, one scenario in twenty leaves it below {low}, "
            "against {today} if nothing changes"
        )
    )
    return wording.format(year=comparison.year(len(series.mean) - 1), low=low, today=now)


def alarm(comparison: Comparison, candidate: Candidate, profile: Profile) -> str:
    elapsed = profile.first_alarm("adverse")
    return _(profile.alarm.spared if elapsed is None else profile.alarm.raised).format(
        name=_("today's allocation") if candidate is comparison.today else candidate.label,
        level=formatting.weight(profile.alarm.level),
        year=comparison.year(elapsed or 0),
    )


def capital(comparison: Comparison, waterfall: Waterfall, today: Waterfall) -> str:
    amount, now = (comparison.units.words(each.bars[-1].amount) for each in (waterfall, today))
    finding = _(waterfall.finding).format(amount=amount)
    if math.isclose(waterfall.bars[-1].amount, today.bars[-1].amount):
        return finding
    return _("{finding}, against {today} if nothing changes").format(finding=finding, today=now)


def _changes(comparison: Comparison, candidate: Candidate) -> list[Change]:
    return [comparison.change(candidate, name) for name in comparison.main]


def _named(change: Change) -> str:
    indicator = change.indicator
    name = in_sentence(_(indicator.label))
    if indicator.shock is None:
        return name
    return _("{indicator} under “{shock}”").format(indicator=name, shock=_(indicator.shock_label))


def _mix(comparison: Comparison, candidate: Candidate) -> str:
    """The classes that the study's grid varies come first, then the largest moves."""
    axes = comparison.study.settings.grid.axes
    weights = zip(comparison.study.fund.classes, candidate.allocation.weights[0], strict=True)
    moved = [(each, weight) for each, weight in weights if abs(weight - each.today) >= LEAST_MOVE]
    moved.sort(key=lambda move: (move[0].name not in axes, -abs(move[1] - move[0].today)))
    parts = [
        _("{label} from {today} to {weight}").format(
            label=in_sentence(each.label),
            today=formatting.weight(each.today),
            weight=formatting.weight(weight),
        )
        for each, weight in moved[:CLASSES_NAMED]
    ]
    return _("It takes {moves}.").format(moves=formatting.listing(parts)) if parts else ""
