"""Today's mix, judged by the scales and rules that judge the grid."""

import math

from alm_engine.fund.intervals import margin_of
from alm_engine.scoring.decision import Decision
from alm_engine.scoring.rules import Rule, indicator_rules, threshold
from alm_engine.scoring.settings import TOLERANCE, needed_indicators


def is_scored_today(decision: Decision) -> bool:
    """Whether every figure that the rules read is known for today's mix."""
    names = needed_indicators(decision.scales, decision.accept)
    return not any(math.isnan(decision.today_estimates[name].value[0]) for name in names)


def failed_today(decision: Decision) -> list[Rule]:
    """The rules that today's mix fails, each applied to it alone. The zone must have a target."""
    accept, total = decision.accept, decision.today_scores.total.value
    values = {name: each.value for name, each in decision.today_estimates.items()}
    points = {name: each.value for name, each in decision.today_scores.points.items()}
    rules = indicator_rules(decision.scales, accept, decision.indicators, values, points)
    accepted = decision.zone.total[decision.zone.accepted]
    if accept.min_score is not None:
        rules.append(threshold("min_score", accept.min_score, total))
    if accept.within is not None:
        behind = total < accepted.max() - accept.within - TOLERANCE
        rules.append(Rule("within", accept.within, total, behind))
    if accept.top is not None and len(accepted) >= accept.top:
        rules.append(Rule("top", accept.top, total, total < accepted.min() - TOLERANCE))
    return [rule for rule in rules if rule.rejected[0]]


def staying_is_as_good(decision: Decision) -> bool:
    """Whether today's mix meets the rules, and the target's score is not clearly higher.

    Clearly is by more than the margin of error of the difference, and by enough to show.
    """
    if decision.zone.target is None or not is_scored_today(decision) or failed_today(decision):
        return False
    target, today = decision.scores.total[[decision.zone.target]], decision.today_scores.total
    lead = target - today
    shows = round(target.value[0]) > round(today.value[0])
    return not shows or bool(lead.value[0] <= margin_of(lead)[0])
