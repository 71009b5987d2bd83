import csv
import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from alm_engine.common.version import __version__
from alm_engine.fund import Allocations
from alm_engine.reports import (
    FrontTable,
    Limits,
    Provenance,
    front_csv,
    limits_csv,
    limits_json,
    limits_xlsx,
    results_csv,
)
from alm_engine.reports.proposal import Proposal
from alm_engine.study import load_study, write_example
from tests.kit.toy_fund import MEANS
from tests.scoring.cases import CLASSES, INDICATORS, grid, toy_decision, toy_estimates

PROVENANCE = Provenance("Mutuelle d'été", "0123abcd", 7)
DECISION = toy_decision(noise=0.01, top=30)
WEIGHTS = np.array([[0.1, 0.1, 0.7, 0.1], [0.2, 0.05, 0.7, 0.05]])
LEVERS = {"rebalancing_period": np.array([1.0, 3.0]), "final_weights": WEIGHTS[::-1]}
FRONT = FrontTable(
    CLASSES, INDICATORS, Allocations(WEIGHTS, LEVERS), toy_estimates(Allocations(WEIGHTS)), target=1
)


def rows(content, **dialect):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8"), newline=""), **dialect))


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """It lends a name and a seed, and has no shock and no scenarios."""
    return load_study(write_example("results", tmp_path_factory.mktemp("results")))


def workbook(study, limits, source):
    return openpyxl.load_workbook(io.BytesIO(limits_xlsx(Proposal(study, limits, source))))


def by_title(sheet):
    return {row[0]: row[1:] for row in sheet.iter_rows(values_only=True)}


def test_limits_of_a_front_in_json_and_csv():
    limits = Limits.spanning(CLASSES, WEIGHTS, WEIGHTS[1], "An envelope.", ["A note."])
    document = json.loads(limits_json(limits, PROVENANCE))
    assert document["limits"]["equity"] == {"min": 0.1, "target": 0.2, "max": 0.2}
    assert document["notes"] == ["A note."]
    source = {"study": "Mutuelle d'été", "study_hash": "0123abcd", "seed": 7}
    assert document["provenance"] == {**source, "version": __version__}
    first = rows(limits_csv(limits, PROVENANCE))[0]
    keys = ("class", "min", "target", "max", "today", "study")
    assert [first[key] for key in keys] == ["equity", "0.1", "0.2", "0.2", "0.07", source["study"]]


def test_results_round_trip_exactly():
    table = rows(results_csv(DECISION, PROVENANCE))
    assert ",".join(table[0]) == (
        "w_equity,w_property,w_bonds,w_cash,mean,mean_se,volatility,volatility_se,score_mean,"
        "score_volatility,score,accepted,estimated,turnover_from_today,study,study_hash,seed,version"
    )
    assert [float(row["score"]) for row in table] == DECISION.zone.total.tolist()
    assert [float(row["mean_se"]) for row in table] == DECISION.estimates["mean"].se.tolist()
    assert sum(row["accepted"] == "true" for row in table) == 30
    assert table[0]["turnover_from_today"] == "0.07"  # 3.5% sold and as much bought


def test_an_indicator_called_turnover_keeps_its_column():
    mean = DECISION.estimates["mean"]
    table = rows(results_csv(replace(DECISION, estimates={"turnover": mean}), PROVENANCE))
    assert [float(row["turnover"]) for row in table] == mean.value.tolist()


def test_a_front_carries_its_levers():
    last = rows(front_csv(FRONT, PROVENANCE))[-1]
    assert (last["w_equity"], last["final_w_equity"]) == ("0.2", "0.1")
    assert float(last["rebalancing_period"]) == 3
    assert float(last["mean"]) == pytest.approx(WEIGHTS[1] @ MEANS)


def test_the_workbook_of_a_zone(study):
    book = workbook(study, DECISION.limits, DECISION)
    assert book.sheetnames == ["Limits", "Indicators", "Scores", "Scales"]
    equity, first = DECISION.limits.classes["equity"], by_title(book["Limits"])
    assert first["Equity"][:4] == (equity.min, equity.target, equity.max, 0.07)
    assert first["Study hash"][0] == study.digest
    target = grid().weights[DECISION.zone.target] @ MEANS
    mean = by_title(book["Indicators"])["Mean"]
    assert mean[:4:2] == pytest.approx((target, 0.03265))
    assert mean[5] == pytest.approx(abs(mean[1] - mean[3]))  # this fund's errors move as one
    assert by_title(book["Scales"])["Volatility"][:4] == (0.06, 0.04, 0, 50)


@pytest.mark.parametrize("axes", [{}, {"cash": {"min": 0, "max": 0.1, "step": 0.05}}])
def test_the_score_matrix_marks_the_zone(study, axes):
    decision = toy_decision(cells=grid(**axes), top=30)
    sheet = workbook(study, decision.limits, decision)["Scores"]
    cells = [cell for row in sheet.iter_rows() for cell in row if cell.number_format == "0.0"]
    assert len(cells) == len(decision.grid)
    assert sum(cell.font.b for cell in cells) == 30
    assert sum(bool(cell.border.left.style) for cell in cells) == decision.zone.inside.sum()
    (target,) = (cell for cell in cells if cell.font.u)
    assert target.value == pytest.approx(decision.zone.total.max())
    assert sheet.cell(target.row, 1).value == decision.limits.classes["property"].target


def test_the_workbook_of_a_front(study):
    book = workbook(study, Limits.spanning(CLASSES, WEIGHTS, WEIGHTS[1], ""), FRONT)
    assert book.sheetnames == ["Limits", "Indicators", "Front"]
    assert by_title(book["Front"])["Target"][:5] == (0.2, 0.05, 0.7, 0.05, 3)
    assert by_title(book["Indicators"])["Mean"][2] is None


@pytest.mark.parametrize("text", ["=1+1", "+1+1", "-1+1", "@SUM(1)", " =1", "a;=1;", "{=1+1}"])
def test_users_text_never_starts_a_formula(study, text):
    classes = [replace(each, written=text) for each in CLASSES]
    limits = Limits.spanning(classes, WEIGHTS, WEIGHTS[0], text, [text])
    book = workbook(study.changed(name=text), limits, replace(FRONT, classes=classes))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert text in [cell.value for cell in cells]
    for content in (limits_csv(limits, Provenance(text)), front_csv(FRONT, Provenance(text))):
        for separator in ",;":
            fields = content.decode("utf-8").split(separator)
            assert not [field for field in fields if field.lstrip(' "').startswith(tuple("=+-@"))]
