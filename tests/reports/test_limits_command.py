import json

import numpy as np
import pytest
import typer
from typer.testing import CliRunner

from alm_engine.cli.limits import limits
from alm_engine.errors import InputError
from alm_engine.reports import Provenance, limits_json, results_csv
from alm_engine.scoring import Scale
from tests.scoring.cases import TABLE_8_TOTALS, grid, toy_decision


@pytest.fixture
def run(tmp_path):
    app = typer.Typer()
    app.command()(limits)

    def run(content, *options):
        path = tmp_path / "results.csv"
        path.write_bytes(content)
        result = CliRunner().invoke(app, [str(path), *options], catch_exceptions=False)
        return json.loads(result.stdout)

    return run


def table_8():
    rows = np.column_stack([grid().weights[:, :2], TABLE_8_TOTALS])
    lines = [",".join(map(str, row)) for row in np.random.default_rng(0).permutation(rows)]
    return "\n".join(["w_equity,w_property,score", *lines]).encode()


@pytest.mark.parametrize("options", ["--min-score 200", "--within 12", "--top 17 --min-score 190"])
def test_the_published_matrix(run, options):
    assert run(table_8(), *options.split())["limits"] == {
        "equity": {"min": 0.04, "target": 0.04, "max": 0.05},
        "property": {"min": 0.08, "target": 0.09, "max": 0.14},
    }


@pytest.mark.parametrize("options", [[], ["--top", "20"]])
@pytest.mark.parametrize("study_hash", ["3fa9c1d2e4b5", "001234567890", "1234567e8901"])
def test_saved_results_give_back_the_limits_of_their_run_ties_included(run, options, study_hash):
    decision = toy_decision({"mean": Scale(worst=0.03, best=0.0335)}, top=20)
    provenance = Provenance("Fund; 2025", study_hash, 7)
    found = run(results_csv(decision, provenance), *options)
    expected = json.loads(limits_json(decision.limits, provenance))
    assert (found["limits"], found["provenance"]) == (expected["limits"], expected["provenance"])


def test_a_looser_rule_says_that_the_run_rejected_some(run):
    found = run(results_csv(toy_decision(top=20), Provenance()), "--min-score", "0")
    assert found["notes"][-1].startswith("124 allocations within these limits were rejected")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (table_8(), "", "results.csv: There is no column 'accepted'"),
        (table_8(), "--min-score 300", "binding rule is accept.min_score"),
        (table_8(), "--top 0", "top: must be at least 1"),
        (table_8(), "--within nan", "within: must be"),
        (b"w_a,w_b,mean\n0.5,0.5,0.1\n", "--top 1", "no column 'score'"),
        (b"w_a,w_b,score\n0.5,0.5,high\n0.4,0.6,3\n", "--top 1", "score"),
    ],
    ids=range(6),
)
def test_bad_input(run, content, options, cause):
    with pytest.raises(InputError, match=cause):
        run(content, *options.split())
