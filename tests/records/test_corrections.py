"""Decisions of the first release, computed again, and the corrections that explain them."""

import shutil
from dataclasses import replace

import pytest

from alm_engine.fund.kinds import KINDS
from alm_engine.records import Records
from alm_engine.records.corrections import corrections_since, stamped
from alm_engine.reports.reproduction import corrected_since, recorded_figures, reproduction
from alm_engine.savings.corrections import CORRECTIONS
from alm_engine.scoring import Limits
from workers import Jobs
from workers.adopting import start_reproduction
from workers.embedded import Embedded

RULES, NEUTRAL, LOSSES, SURPLUS, ADJUSTMENT = CORRECTIONS[:5]
SAVINGS, PENSION = "d99e4f7917", "876a0a4946"


@pytest.fixture(scope="module")
def stored(real_data, tmp_path_factory):
    """`stored(id)` gives a decision of the first release and its version of the study."""
    home = tmp_path_factory.mktemp("stored") / "home"
    shutil.copytree(real_data / "release-1" / "home", home, copy_function=shutil.copyfile)
    home.chmod(0o700)
    records = Records(home)

    def decision(study_id):
        adoption = records.adoptions.in_force(study_id)
        return adoption, records.open(study_id, adoption.version).study

    return decision


def computed_again(adoption, study, folder):
    with Jobs(Embedded(), folder) as jobs:
        job = start_reproduction(jobs, study, adoption)
        assert job.wait().state == "done"
    return reproduction(adoption.motion, job.result, study)


def test_reproduce_names_the_corrections_that_moved_a_savings_decision(stored, tmp_path):
    adoption, study = stored(SAVINGS)
    assert study.digest == adoption.digest
    told = computed_again(adoption, study, tmp_path)
    assert told.kind == "corrected"
    assert told.corrections == [each.statement for each in (RULES, NEUTRAL, LOSSES)]
    moved = {line.partition(":")[0] for line in told.differences}
    assert {"Wealth floor", "Solvency ratio in 2030, 2027 rules"} <= moved
    assert not {"Book return", "Total return"} & moved


def test_no_correction_bears_on_the_pension_decision(stored):
    adoption, study = stored(PENSION)
    assert study.digest == adoption.digest
    assert corrections_since(adoption.motion.build, study, study.fund.indicators) == []
    assert corrected_since(adoption.motion, study) == ""


@pytest.mark.parametrize(
    ("solvency", "indicator", "expected"),
    [
        ({}, "book_return", []),
        ({}, "wealth_floor@double_hit", [LOSSES]),
        ({}, "solvency_ratio_2027", [NEUTRAL]),
        ({}, "solvency_ratio@double_hit", [RULES, NEUTRAL, ADJUSTMENT]),
        ({}, "solvency_ratio@rates", [RULES, NEUTRAL]),
        ({"regime": 2027}, "solvency_ratio", [NEUTRAL]),
        ({"roll_forward_years": 1}, "solvency_ratio", [NEUTRAL]),  # still 2026
        ({"risk_premium": True}, "solvency_ratio", [RULES]),
        ({"roll_forward_years": 0, "surplus_funds": True}, "solvency_ratio", [SURPLUS]),
    ],
)
def test_only_the_corrections_that_apply_are_named(stored, solvency, indicator, expected):
    adoption, study = stored(SAVINGS)
    shocks = study.settings.shocks | {"rates": {"rates": 0.01}}
    study = study.changed(solvency=study.settings.solvency.changed(**solvency), shocks=shocks)
    assert corrections_since(adoption.motion.build, study, [indicator]) == expected


def test_a_new_decision_answers_only_to_later_corrections(stored, monkeypatch):
    _adoption, study = stored(SAVINGS)
    build, later = stamped("1.0+abc", study), replace(LOSSES, wording="Another.")
    assert corrections_since(build, study, study.fund.indicators) == []
    monkeypatch.setitem(KINDS, "savings", replace(study.kind, corrections=(*CORRECTIONS, later)))
    assert corrections_since(build, study, study.fund.indicators) == [later]


def test_a_correction_is_no_excuse_for_a_figure_that_it_cannot_move(stored):
    adoption, study = stored(SAVINGS)
    kept = adoption.motion

    def told(limits=kept.limits, **figures):
        return reproduction(
            kept, replace(kept, limits=limits, figures=kept.figures | figures), study
        )

    assert told(wealth_floor=0.01)[::2] == ("corrected", [LOSSES.statement])
    assert told(book_return=0.01)[::2] == ("different", [])
    assert told(book_return=0.01, wealth_floor=0.01)[::2] == ("different", [LOSSES.statement])
    assert told(Limits({}, "No allocation is accepted.")).differences == [
        "No allocation is accepted."
    ]


def test_an_old_decisions_later_ratio_does_not_pass_for_todays(stored):
    adoption, study = stored(SAVINGS)
    rows = recorded_figures(adoption.motion, study)
    assert rows[0] == ("Solvency ratio at 31 Dec 2025, 2026 rules", "not recorded")
    assert ("Solvency ratio in 2030, 2027 rules", "258% †") in rows
    assert RULES.statement in corrected_since(adoption.motion, study)


def test_the_first_releases_decision_from_a_front_reproduces(stored, tmp_path):
    adoption, study = stored(PENSION)
    assert adoption.motion.search["tighter"]
    assert list(computed_again(adoption, study, tmp_path).differences) == []
