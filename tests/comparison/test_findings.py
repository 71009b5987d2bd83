from dataclasses import replace

import numpy as np
import pytest

from alm_engine.common import formatting
from alm_engine.fund import Estimate, Indicator
from alm_engine.review.comparison import Change, Units, compare, words
from alm_engine.review.comparison.candidates import held_today
from tests.pension.support import allocation

RISK = Indicator("risk", "Risk", "", "lower", "risk", decimals=1)
NOISE = np.array([[-0.05, 0.05, -0.05, 0.05]])


def estimate(value, noise):
    return Estimate(np.array([value]), value + noise)


@pytest.mark.parametrize(
    ("value", "noise", "verdict"),
    [
        (0.19, NOISE, "better"),  # each level is far noisier than the paired difference
        (0.21, NOISE, "worse"),
        (0.21, -NOISE, "same"),
        (0.2001, NOISE, "same"),
        (np.nan, NOISE, None),
    ],
)
def test_a_difference_counts_if_it_shows_and_exceeds_its_paired_error(value, noise, verdict):
    assert Change(RISK, estimate(value, noise), estimate(0.2, NOISE)).verdict == verdict


@pytest.fixture(scope="module")
def comparison(pension):
    study = pension[0].changed(scores={"funding": {}, "worst_funding": {}}, accept={})
    hedged = allocation(0.16, 0.53, 0.18, 0.01, 0.0, 0.12, index_linked_share=1)
    return compare(study, {"Hedged": hedged, "Same": held_today(study)})


def test_the_findings_say_what_is_gained_given_up_and_paid(comparison):
    hedged, same = comparison.others
    assert (
        words.headline(comparison, hedged)
        == "Hedged beats today on 1 of 2 measures, and loses on 1"
    )
    assert words.lead(comparison, hedged).startswith(
        "It takes equity from 23% to 0%, 20-year bonds from 30% to 53% and index-linked share of "
        "bonds from 38% to 100%. It does better on lowest funding on the way. "
        "It does worse on expected funding. Getting there costs £"
    )
    # All the equity, and the nominal 62% of the bonds.
    assert f"{0.23 + 0.62 * 0.64:.1%} of the fund" in words.trading(
        comparison, hedged.profile.trades
    )
    assert words.headline(comparison, same) == "Same does much as today's allocation"
    assert words.lead(comparison, same) == ""
    assert words.trading(comparison, same.profile.trades) == "No trade is needed"


@pytest.mark.parametrize(
    ("own", "today", "ending"),
    [
        (3, 1, "falls below 85% in 2028, against 2026 with today's allocation"),
        (2, 2, "falls below 85% in 2027, as with today's allocation"),
        (2, None, "falls below 85% in 2027; with today's allocation it never does"),
        (None, 2, "never falls below 85%; with today's allocation it does in 2027"),
        (None, None, "never falls below 85%, as with today's allocation"),
    ],
)
def test_the_alarm_is_told_against_todays(comparison, own, today, ending):
    def failing(year):
        profile = comparison.today.profile
        path = np.where(np.arange(13) >= (year or 99), 0.8, 0.9)
        return profile.replaced(series=(profile.series[0].replaced(adverse=path),))

    assert words.alarm(comparison, failing(own), failing(today)).endswith(ending)


def test_nothing_is_claimed_before_every_measure_is_known(comparison):
    hedged = comparison.others[0]
    waiting = replace(hedged, estimates={**hedged.estimates, "funding": estimate(np.nan, NOISE)})
    assert words.headline(comparison, waiting) == "Hedged against today's allocation"


def test_amounts_are_written_at_the_funds_scale():
    assert Units.suiting("EUR", 2e9).cell(-12_340_000) == "−12.3"
    assert Units.suiting("EUR", 2e6).name == "EUR thousands"
    written = [formatting.money(each, "EUR") for each in (12_345_678, -999_999, 0.2)]
    assert written == ["€12.3m", "−€1m", "€0"]
