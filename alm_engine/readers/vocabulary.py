"""The words that change what a column means, in English and French, for all the readers.

Patterns are matched against `words.spoken` text: lower case, no accents, spaces for underscores.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from alm_engine.common.i18n import N_


class Sense(NamedTuple):
    """One answer to a topic. `label` and `done` go through `_` where they are shown."""

    label: str
    done: str = ""
    """The conversion that it brings about."""
    words: str = ""
    """These leave no doubt in a header, so the conversion is made."""
    hints: str = ""
    """These raise the question."""


@dataclass(frozen=True)
class Topic:
    """Something that a file may mean in several ways. Its first sense changes nothing."""

    question: str
    senses: Mapping[str, Sense]
    plain_wins: bool = True
    """Whether a word of the first sense outweighs the others: 'annual pension, paid monthly'."""

    @property
    def plain(self) -> str:
        """The sense in which figures are kept as they are written."""
        return next(iter(self.senses))


def said(pattern: str, text: str) -> bool:
    """Whether the text holds one of the pattern's phrases as whole words."""
    return bool(pattern) and bool(re.search(whole(pattern), text))


def whole(pattern: str) -> str:
    """The pattern, kept from matching inside a word."""
    return rf"(?<![a-z])(?:{pattern})(?![a-z])"


PERIODS_A_YEAR = {"year": 1, "half_year": 2, "quarter": 4, "month": 12, "week": 52, "day": 365}
_PER = r"(?:per|par|a|each|chaque) "
_YEARLY = rf"annual\w*|annuel\w*|yearly|p\.? ?a\.?|(?:{_PER}|/ ?)(?:year|yr|annum|an|annee)"
_HALF_YEARLY = rf"(?:semi|half|bi)[- ]?(?:annual|year)\w*|semestriel\w*|(?:{_PER}|/ ?)semestre"
_QUARTERLY = rf"quarterly|qtrly|trimestriel\w*|(?:{_PER}|/ ?)(?:quarter|qtr|trimestre|trim)"
_MONTHLY = rf"monthly|mthly|mensuel\w*|mens|pcm|p[./]m\.?|(?:{_PER}|/ ?)(?:month|mth|mo|mois)"
_NOT_HALF = r"(?<!semi-)(?<!semi )(?<!half-)(?<!half )(?<!bi-)"
_MADE_YEARLY = N_("These figures were made yearly.")
_IN_YEARS = N_("These lengths of time were turned into years.")
_COMPOUNDED = N_("These rates were turned into rates compounded yearly.")
_EACH = (
    r"(?:per|par|/) ?(?:polic(?:y|e|yholder)|contra[ct]t?|head|tete|member|membre|life|assure"
    r"|person(?:ne)?|capita|adherent|beneficiaire|salarie)|average|avg|mean|moyen(?:ne)?s?|moy"
    r"|unitaires?|each|individual|individuel(?:le)?s?"
)
_TOTAL = r"totale?s?|totaux|aggregated?|sum|somme|globale?|cumule?e?s?"

# fmt: off
TOPICS = {
    "period": Topic(N_("Over what period do these figures run?"), {
        "year": Sense(N_("A year"), words=f"{_NOT_HALF}(?:{_YEARLY})"),
        "half_year": Sense(N_("Half a year"), _MADE_YEARLY, _HALF_YEARLY, "semester|semestre"),
        "quarter": Sense(N_("A quarter"), _MADE_YEARLY, _QUARTERLY, "quarter|qtr|trimestre"),
        "month": Sense(N_("A month"), _MADE_YEARLY, _MONTHLY, "month|mth|mois"),
        "week": Sense(N_("A week"), _MADE_YEARLY,
                      rf"weekly|hebdo\w*|(?:{_PER}|/ ?)(?:week|wk|semaine)"),
    }),
    "time": Topic(N_("In which unit are these lengths of time?"), {
        "year": Sense(N_("Years"), words=r"years?|yrs?|ans|annees?"),
        "half_year": Sense(N_("Half-years"), _IN_YEARS, r"semest(?:er|re)s?|half[- ]years?"),
        "quarter": Sense(N_("Quarters"), _IN_YEARS, r"quarters?|qtrs?|trimestres?|trim"),
        "month": Sense(N_("Months"), _IN_YEARS, r"months?|mn?ths?|mos?|mois|[(\[]m[)\]]"),
        "week": Sense(N_("Weeks"), _IN_YEARS, r"weeks?|wks?|semaines?"),
        "day": Sense(N_("Days"), _IN_YEARS, r"days?|jours?|jrs|[(\[][dj][)\]]"),
    }, plain_wins=False),
    "compounding": Topic(N_("How are these rates compounded?"), {
        "year": Sense(N_("Yearly"), words=rf"{_NOT_HALF}(?:annual(?:ly)?|yearly) compound\w*"
                      r"|compounded (?:annually|yearly)|actuariel\w*|effective"
                      r"|(?:composition|capitalisation) annuelle"),
        "continuous": Sense(N_("Continuously"), _COMPOUNDED,
                            r"continu(?:e?s?|ous(?:ly)?|ment)|cont|cts|force of interest",
                            r"cc|c\.c\.?|log|exp|exponenti\w+"),
        "half_year": Sense(N_("Twice a year"), _COMPOUNDED,
                           hints=rf"{_HALF_YEARLY}|bond[- ]equivalent|bey|s\.a\."),
        "quarter": Sense(N_("Quarterly"), _COMPOUNDED, hints=_QUARTERLY),
        "month": Sense(N_("Monthly"), _COMPOUNDED, hints=_MONTHLY),
        "simple": Sense(N_("Not at all: simple interest"), _COMPOUNDED,
                        hints=r"simples?|lineaires?|linear|money[- ]market|monetaires?"),
        "per_month": Sense(N_("They are rates for one month"), _COMPOUNDED),
    }),
    "quote": Topic(N_("Are these zero-coupon rates, forward rates or par rates?"), {
        "spot": Sense(N_("Keep them: zero-coupon rates, or the curve's instrument is 'swap'"),
                      words=r"spot|zeros?|zc|sr"),
        "instantaneous": Sense(N_("Instantaneous forward rates"),
                               N_("Zero-coupon rates were compounded from the forward rates."),
                               hints=r"instantane\w*|if \d+[ym]"),
        "forward": Sense(N_("Forward rates, each up to its maturity"),
                         N_("Zero-coupon rates were compounded from the forward rates."),
                         r"forwards?|fwds?|a terme", r"fw|implied|implicites?|f\(t[^)]*\)"),
        "par": Sense(N_("Par rates of bonds or swaps, with a yearly coupon"),
                     N_("Zero-coupon rates were worked out from the par rates. "
                        "Leave the curve's instrument at 'zero'."),
                     hints=r"par(?![ -](?!rate|yield|swap|curve|bond|coupon|[(\[%]))|au pair"
                           r"|swaps?|irs|ois|ytm|yields? to maturity|redemption yields?|tec|cmt"
                           r"|py \d+[ym]|coupons?"),
    }),
    "numbering": Topic(N_("The rows are numbered from 0. Is the first row's maturity 0 or 1?"), {
        "from_zero": Sense(N_("0: the numbers are maturities")),
        "from_one": Sense(N_("1: the numbers only count the rows"),
                          N_("The rows are numbered from 0, so each maturity is a year more.")),
    }),
    "source": Topic(N_("The rates and the discount factors disagree. Which are right?"), {
        "rate": Sense(N_("The rates")),
        "discount_factor": Sense(N_("The discount factors")),
    }),
    "basis": Topic(N_("Is this the amount of the whole row, or the average for one policy?"), {
        "total": Sense(N_("The whole row"), words=_TOTAL),
        "average": Sense(N_("One policy"),
                         N_("These averages were multiplied by the number of policies."), _EACH),
    }, plain_wins=False),
    "share": Topic(N_("Is this the amount for one member, or the total of the row?"), {
        "average": Sense(N_("One member"), words=_EACH),
        "total": Sense(N_("The whole row"),
                       N_("These totals were divided by the number of members."),
                       r"payroll|masse|all members|for the group|du groupe", _TOTAL),
    }),
    "holding": Topic(N_("Is this the value of the whole line, or of one unit?"), {
        "total": Sense(N_("The whole line"), words=_TOTAL),
        "unit": Sense(N_("One unit"), N_("These values were multiplied by the quantities."),
                      r"(?:per|par|/) ?(?:unit|unite|share|action|part|titre|bond)|unitaires?",
                      "unit"),
    }),
    "accrued": Topic(N_("Do these values include accrued interest?"), {
        "included": Sense(N_("Yes"), words=r"dirty|incl\w*|plein coupon|cci"),
        "excluded": Sense(N_("No: add it"), N_("Accrued interest was added."),
                          r"clean|pied de coupon|(?:ex|excl\w*\.?|without) accrued(?: interest)?"
                          r"|hors (?:coupons? courus?|interets courus|cc|icne)"),
    }),
    "origin": Topic(N_("Is this as at the valuation date, or as at the start of the contract?"), {
        "now": Sense(N_("At the valuation date"),
                     words=r"attained|atteint|current|actuel(?:le)?|residual|residuel(?:le)?"
                           r"|remaining|restante?s?|left|outstanding|res|to maturity"),
        "entry": Sense(N_("At the start"),
                       N_("The time since the start was allowed for."),
                       r"(?:(?:at|on|a|d)[ '’])?(?:l[ '’]|la )?(?:entry|issue|inception|outset"
                       r"|joining|hire|purchase|commencement|subscription|entree|souscription"
                       r"|adhesion|emission|origine|embauche|affiliation)|original|initiale?",
                       r"at start|au debut"),
    }),
    "currency": Topic(N_("In which currency are these amounts?"), {
        "study": Sense(N_("All in the study's currency"),
                       words=r"(?:base|reporting|portfolio|fund) (?:currency|ccy)|converted"
                             r"|convertie?s?|contre-? ?valeur|devise (?:de reference|du fonds)"),
        "local": Sense(N_("Each in its line's currency"),
                       N_("These amounts were converted at the exchange rates."),
                       r"(?:local|original|orig|native|foreign|quotation|trading|issue|asset"
                       r"|security|instrument|transaction)\.? (?:currency|ccy|curr?)|lcy|fcy"
                       r"|locale?|(?:devise|monnaie)s? (?:locale|d[ '’]origine|de cotation|du titre"
                       r"|d[ '’]emission|etrangere)s?|en devises?", r"in (?:currency|ccy)|lc|qc"),
    }),
    "direction": Topic(N_("Which way round are these exchange rates?"), {
        "multiply": Sense(N_("The worth of one unit of the line's currency"),
                          words=r"(?:to|into|in|en|vers) (?:eur|euros?|base|gbp|chf)|eur per"),
        "divide": Sense(N_("Units of the line's currency for one of the study's"),
                        N_("Amounts were divided by these exchange rates."),
                        r"(?:per|pour|par) (?:1 |un )?(?:eur|euro|gbp|chf)|1 eur ="),
    }),
    "measure": Topic(N_("Do these figures count those who leave, or those who stay?"), {
        "leaving": Sense(N_("The share that dies or lapses in the period")),
        "survivors": Sense(N_("The share still there since the start"),
                           N_("Yearly rates were worked out from the share still there."),
                           hints=r"(?:cumulative|cumulee?) surviv\w+|survie cumulee"
                                 r"|survival (?:function|curve)|(?:fonction|courbe) de survie"),
        "survival": Sense(N_("The share that stays through the period"),
                          N_("These are chances of staying, so each was taken from 1."),
                          r"surviv(?:al|ing|e)|survie|survivre|1?p ?x|p\(x\)|persisten\w+"
                          r"|retention|maintien|1 ?- ?q ?x?"),
        "cumulative": Sense(N_("The share that has left since the start"),
                            N_("Yearly rates were worked out from the cumulative ones."),
                            hints=r"cumul\w*"),
        "central": Sense(N_("A central rate, or a force of mortality"),
                         N_("These rates m were turned into probabilities, 1 − exp(−m)."),
                         r"centra(?:l|ux) (?:death|rate|mortality|de)|taux central|n?m ?x|force"
                         r"|mu ?x?|hazard"),
    }),
    "years": Topic(N_("Are these years of birth, or calendar years?"), {
        "birth": Sense(N_("Years of birth"),
                       words=r"birth|born|naissance|cohorte?s?|generation\w*|gen|tg[hf] ?\d*"),
        "calendar": Sense(N_("Calendar years"),
                          N_("Calendar years were turned into years of birth. "
                             "After the last year, its rates go on."),
                          r"calend\w+|annees? (?:civiles?|d[ '’]observation|de deces|de projection)"
                          r"|(?:observation|projection) years?|years? of (?:death|observation)"
                          r"|du moment", r"period|periode|exercices?|observ\w+"),
    }, plain_wins=False),
    "bands": Topic(N_("The ages go by bands. Is each rate for one year, or for its whole band?"), {
        "yearly": Sense(N_("For each year of the band")),
        "whole": Sense(N_("For the whole band"),
                       N_("Each band's probability was spread evenly over its years."),
                       r"[n5] ?q ?x|quinquenna\w+|(?:5|five)[- ]year (?:prob|death)\w*"),
    }),
    "sex": Topic(N_("Does the other column of rates hold the other sex?"), {
        "alone": Sense(N_("No: read it alone, for both sexes")),
        "pair": Sense(N_("Yes"), N_("The column beside this one was read as the other sex.")),
    }),
    "series": Topic(N_("Are these levels of an index, or its changes over each year?"), {
        "levels": Sense(N_("Levels"), words=r"index|indice|levels?|niveaux?|cumul\w*|base 100"),
        "factors": Sense(N_("Yearly factors: 1.03 is +3%"),
                         N_("These yearly changes were compounded into levels."),
                         r"1 ?\+[^)]*", r"factors?|facteurs?|coefficients?"),
        "returns": Sense(N_("Yearly rates: 0.03 or 3% is +3%"),
                         N_("These yearly changes were compounded into levels."), r"%",
                         r"returns?|rendements?|rdt|perf\w*|rates?|taux|growth|croissance|yoy"
                         r"|changes?|variations?|annual|yearly|annuel\w*"),
        "log_returns": Sense(N_("Yearly logarithmic returns"),
                             N_("These yearly changes were compounded into levels."),
                             hints=r"log\w*|ln"),
    }),
    "order": Topic(N_("The rows have no dates. Which comes first?"), {
        "oldest_first": Sense(N_("The oldest"), words=r"oldest first|ancien au plus recent"),
        "newest_first": Sense(N_("The newest"), N_("The rows were turned round, oldest first."),
                              r"(?:newest|latest|most recent) (?:first|to)|reverse chrono\w+"
                              r"|recente?s? (?:en premier|d[ '’]abord|en tete|au plus ancien)"
                              r"|ante-?chrono\w+"),
    }),
    "codes": Topic(N_("Is this a figure, or a code for a missing value?"), {
        "figures": Sense(N_("A figure")),
        "missing": Sense(N_("A missing value"),
                         N_("This code for a missing value was read as a blank.")),
    }),
    "jump": Topic(N_("Does the unit change here?"), {
        "real": Sense(N_("No: the figures are right")),
        "unit": Sense(N_("Yes: bring all to the unit of the last row"),
                      N_("The figures were all brought to the unit of the last row.")),
    }),
    "subtotals": Topic(N_("Each adds up the rows next to it. Are they subtotals?"), {
        "lines": Sense(N_("No: count them")),
        "totals": Sense(N_("Yes: leave them out"),
                        N_("These subtotals add up the rows next to them, and were left out.")),
    }),
    "hidden": Topic(N_("These rows are hidden in the workbook. Should they be read?"), {
        "all": Sense(N_("Yes: read all the rows")),
        "visible": Sense(N_("No: only the visible rows"), N_("These hidden rows were left out.")),
    }),
    "blanks": Topic(N_("These lines have no asset class. Is it that of the line above?"), {
        "none": Sense(N_("No")),
        "above": Sense(N_("Yes"), N_("These lines were given the class of the line above.")),
    }),
    "linked": Topic(N_("These assets back unit-linked contracts. Should they be read?"), {
        "all": Sense(N_("Yes: read all the rows")),
        "left_out": Sense(N_("No: leave them out"),
                          N_("These assets of unit-linked contracts were left out.")),
    }),
}

AGO = r"ago|back|before|lags?|earlier|prior|il y a|avant|recul|retard|t ?- ?[nk]"
"""A counter of periods that runs back in time."""
SELECT = r"select\w*|ultim\w*|ult|dur(?:ation|ee)? ?\d|(?:non[- ]?)?(?:smok|fum)\w+"
"""A column of death rates for some of the lives."""
PAYMENTS = (r"benefits?|pensions?|pensioners|deferreds?|actives|lump sums?|payments|spouses?"
            r"|prestations?|rentes?|capita(?:l|ux)|reversions?|retraites|differes|actifs")
"""A column of a scheme's payments."""
DERIVED = rf"{_TOTAL}|cumul\w*|discount\w*|pv|present|actualis\w*|number|nombre|nb|count|%"
"""A column worked out from others, or that holds no money."""

_PER_COUNT = r"(?:\b(?:per|pour|sur|for|p\.)|/) ?"
RATE_UNITS = {
    "per_mille": r"‰|\b(?:per|pour) (?:mille|1 ?000|thousand)\b",
    # Not the level in "VaR 99.5%", nor the company BP.
    "percent": r"(?<!\d)(?<!\d )%|\b(?:pct|per ?cent(?:age)?|pour ?cent(?:age)?)\b",
    "basis_points": r"\w bps?$|[(\[](?:bps?|pb)\b|\b(?:in bps?|en pb)\b|basis point|points de base",
}
COUNTED_UNITS = {
    "per_million": rf"{_PER_COUNT}(?:1[ ,.']?000[ ,.']?000|(?:un )?million)\b",
    "per_100000": rf"{_PER_COUNT}(?:100[ ,.']?000|100 ?k|(?:one )?hundred thousand|cent mille"
                  r"|10\^?5)\b",
    "per_10000": rf"{_PER_COUNT}(?:10[ ,.']?000|10 ?k|ten thousand|dix mille)\b",
    "per_mille": rf"{_PER_COUNT}1[ ,.']?000\b|\bper ?mill?e?\b",
}

MONEY = r"(?:[€£$]|(?:eur|euros|gbp|usd|chf)\b)"
MULTIPLES = {
    1e9: rf"\b(?:bn|billions?|milliards?)\b|\bmds? ?{MONEY}",
    1e6: rf"\bmillions?\b|\bm ?{MONEY}|(?:[€£$]|\beur) ?mn?\b",
    1e3: rf"\b(?:thousands?|milliers)\b|\bk ?{MONEY}|(?:[€£$]|\beur) ?(?:k|'?000s?)\b",
    1.0: MONEY,
}
SHORT_MULTIPLES = {
    1e9: r"\b(?:mrds?|mds|bln)\b",
    1e6: r"\b(?:mn|mio|mln|mm)\b|[(\[]m[)\]]|\b(?:gbp|usd|chf) ?m\b|\bmeuros?\b"
         r"|\bx ?1 ?000 ?000\b",
    1e3: r"(?<![\d,.])(?<!\d )(?<!\d')000['’]?s?\b|[(\[]k[)\]]|\b(?:gbp|usd|chf) ?k\b"
         r"|\bk ?euros?\b"
         r"|(?:\bx|×|\bin|\ben) ?1[ ,.']?000s?\b|\b(?:teur|ths|thou|millier|kilo-? ?euros?)\b"
         r"|\b(?:en|in) k$",
}
# fmt: on

MISSING_CODES = frozenset(
    sign * code
    for sign in (-1, 1)
    for code in (99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 999999)
)
