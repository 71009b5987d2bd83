import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from alm_engine.errors import InputError
from alm_engine.scenarios import Markets
from alm_engine.scenarios.correlation import nearest_correlations


def correlated(matrix):
    return {"hull_white": {"correlations": matrix}}


def test_a_key_left_out_keeps_its_default():
    markets = Markets.parse({"property": {"volatility": 0.2}})
    assert dict(markets.property) == {"expected_return": 0.05, "income": 0.035, "volatility": 0.2}
    assert Markets.parse(json.loads(markets.model_dump_json())) == markets


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"equity": {"volatility": 18}}, "equity.volatility: .* write 0.05 for 5%"),
        ({"rates": {"halflife": 5}}, "rates.halflife: .* 'half_life'"),
        ({"rates": {"floor": 0.03}}, "rates: floor must be below long_run_yield"),
        (correlated([[1, 0], [0, 1]]), "3 rows of 3 numbers, in the order rates, equity, property"),
        (correlated([[1, 30, 0], [30, 1, 0], [0, 0, 1]]), "numbers from −1 to 1"),
        (correlated([[1, 0, 0], [0, 1, 0.3], [0, 0, 1]]), "symmetric: row 2, column 3"),
    ],
)
def test_a_fault_is_named_with_its_place(document, message):
    with pytest.raises(InputError, match=message):
        Markets.parse(document)


def test_contradictory_correlations_are_refused_with_an_offer_that_is_accepted():
    with pytest.raises(InputError, match=r"hull_white\.correlations: .* semi-definite") as refusal:
        Markets.parse(correlated([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]))
    offer = json.loads(re.search(r"\[\[.*\]\]", str(refusal.value))[0])
    accepted = Markets.parse(correlated(offer)).hull_white.correlations
    # By symmetry the nearest has one correlation c, and its least eigenvalue is 1 − 2c.
    assert_allclose(accepted, [[1, 0.5, 0.5], [0.5, 1, -0.5], [0.5, -0.5, 1]], atol=1e-3)


def test_no_valid_matrix_is_nearer_than_the_nearest():
    invalid = np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]])
    vectors = np.random.default_rng(0).standard_normal((50_000, 3, 2))
    vectors /= np.linalg.norm(vectors, axis=2, keepdims=True)
    searched = np.linalg.norm(vectors @ vectors.mT - invalid, axis=(1, 2)).min()
    distance = np.linalg.norm(nearest_correlations(invalid) - invalid)
    assert searched - 1e-3 < distance <= searched
