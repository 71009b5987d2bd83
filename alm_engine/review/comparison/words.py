"""A comparison's findings, in sentences. Those on paths need the profiles to be there."""

from collections.abc import Sequence

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import _, ngettext
from alm_engine.fund.paths import Profile, Series, Trade, Waterfall
from alm_engine.reports.figures import named
from alm_engine.review.comparison.candidates import LEVERS, Candidate, Change, Comparison

CLASSES_NAMED = 3
LEAST_MOVE = 0.0005  # of a weight; anything smaller rounds to nothing on screen


def headline(comparison: Comparison, candidate: Candidate) -> str:
    """Say on how many indicators a candidate beats today's allocation, or loses to it."""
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
    """Say what a candidate holds, gains and gives up, and what reaching it costs."""
    sentences, changes = [_mix(comparison, candidate)], _changes(comparison, candidate)
    wordings = {
        "better": _("It does better on {indicators}."),
        "worse": _("It does worse on {indicators}."),
    }
    for verdict, wording in wordings.items():
        if names := [named(each.indicator) for each in changes if each.verdict == verdict]:
            sentences.append(wording.format(indicators=formatting.listing(names)))
    if candidate.profile and (cost := sum(each.cost for each in candidate.profile.trades)) >= 1:
        fees = _("Getting there costs {cost} in dealing.")
        sentences.append(fees.format(cost=comparison.units.words(cost)))
    return " ".join(filter(None, sentences))


def trading(comparison: Comparison, trades: Sequence[Trade]) -> str:
    """Say how much must be sold to reach an allocation, and with what gain or loss."""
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
    """State a series' level, such as: Credited rate: 2.61% a year on average."""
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
    """State the worst case in twenty at the horizon."""
    low, now = (
        comparison.units.words(each.percentiles[0, -1], each.unit) for each in (series, today)
    )
    finding = _("One scenario in twenty leaves {series} below {low} in {year}").format(
        series=in_sentence(series.title), low=low, year=comparison.year(len(series.mean) - 1)
    )
    return finding if series is today else against(finding, low, now)


def alarm(comparison: Comparison, own: Profile, today: Profile) -> str:
    """Whether the adverse scenario goes wrong, and when."""
    elapsed, now = own.first_alarm("adverse"), today.first_alarm("adverse")
    finding = _(own.alarm.spared if elapsed is None else own.alarm.raised).format(
        level=formatting.weight(own.alarm.level), year=comparison.year(elapsed or 0)
    )
    if own is today:
        return finding
    if now is None and elapsed is not None:
        return _("{finding}; with today's allocation it never does").format(finding=finding)
    if elapsed is None and now is not None:
        wording = _("{finding}; with today's allocation it does in {year}")
        return wording.format(finding=finding, year=comparison.year(now))
    return against(finding, str(comparison.year(elapsed or 0)), str(comparison.year(now or 0)))


def capital(comparison: Comparison, waterfall: Waterfall, today: Waterfall) -> str:
    """State a waterfall's finding, beside today's figure."""
    amount, now = (comparison.units.words(each.bars[-1].amount) for each in (waterfall, today))
    finding = _(waterfall.finding).format(amount=amount)
    return finding if waterfall is today else against(finding, amount, now)


def against(finding: str, figure: str, today: str) -> str:
    """Add to a finding how its figure compares with today's."""
    if figure == today:
        return _("{finding}, as with today's allocation").format(finding=finding)
    wording = _("{finding}, against {today} with today's allocation")
    return wording.format(finding=finding, today=today)


def _changes(comparison: Comparison, candidate: Candidate) -> list[Change]:
    return [comparison.change(candidate, name) for name in comparison.main]


def _mix(comparison: Comparison, candidate: Candidate) -> str:
    """The classes that the study's grid varies come first, then the largest moves, then levers."""
    axes = comparison.study.settings.grid.axes
    weights = zip(comparison.study.fund.classes, candidate.allocation.weights[0], strict=True)
    moved = [(each, weight) for each, weight in weights if abs(weight - each.today) >= LEAST_MOVE]
    moved.sort(key=lambda move: (move[0].name not in axes, -abs(move[1] - move[0].today)))
    move = _("{label} from {today} to {weight}")
    parts = [
        move.format(
            label=in_sentence(each.label),
            today=formatting.weight(each.today),
            weight=formatting.weight(weight),
        )
        for each, weight in moved[:CLASSES_NAMED]
    ]
    for lever, label in LEVERS.items():
        now, value = (comparison.lever(each, lever) for each in (comparison.today, candidate))
        if value != now:
            parts.append(move.format(label=in_sentence(_(label)), today=now, weight=value))
    return _("It takes {moves}.").format(moves=formatting.listing(parts)) if parts else ""
