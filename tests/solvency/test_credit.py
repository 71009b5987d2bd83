import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from alm_engine.solvency import concentration, default_probability, default_type_1, spread_stress

BONDS = st.sampled_from(["corporate", "covered", "other_sovereign", "sovereign"])


@pytest.mark.parametrize(
    ("rating", "percentages"),
    [
        (0, [0.9, 4.5, 5.5, 7, 8, 10.5, 12, 12.5, 100]),
        (1, [1.1, 5.5, 6.7, 8.5, 9.5, 12, 13.5, 14, 100]),
        (2, [1.4, 7, 8.4, 10.5, 11.5, 14, 15.5, 16, 100]),
        (3, [2.5, 12.5, 15.5, 20, 22, 27, 30, 30.5, 100]),
        (4, [4.5, 22.5, 27.5, 35, 38.6, 45, 46.5, 47.1, 100]),
        (5, [7.5, 37.5, 45.9, 58.5, 59.5, 62, 63.5, 64, 100]),
        (6, [7.5, 37.5, 45.9, 58.5, 59.5, 62, 63.5, 64, 100]),
        (np.nan, [3, 15, 18.4, 23.5, 25.9, 31.9, 35.5, 36, 100]),
    ],
)
def test_corporate_spread_stress(rating, percentages):
    """Reference cases of the Python package solvency2 0.5.0."""
    stress = spread_stress([0, 5, 7, 10, 12, 17, 20, 21, 200], rating, "corporate")
    assert 100 * stress == pytest.approx(percentages)


def test_each_line_takes_the_table_of_its_issuer():
    lines = [
        (30, 6, "sovereign", 0),
        (4, 0, "covered", 2.8),
        (22, 0, "covered", 12),
        (12, 1, "covered", 8),
        (12, 2, "covered", 11.5),
        (12, 1, "other_sovereign", 0),
        (12, 2, "other_sovereign", 9.4),
        (12, 3, "other_sovereign", 11.5),
        (12, 4, "other_sovereign", 22),
        (21, 6, "other_sovereign", 47),
        (12, np.nan, "other_sovereign", 25.9),
    ]
    durations, ratings, issuers, percentages = zip(*lines, strict=True)
    assert 100 * spread_stress(durations, ratings, issuers) == pytest.approx(percentages)


@given(st.floats(0, 100), BONDS)
def test_spread_stress_grows_as_the_rating_falls(duration, issuer):
    assert np.all(np.diff(spread_stress(duration, np.arange(7), issuer)) >= 0)


@pytest.mark.parametrize(
    ("rating", "issuer", "loss"),
    [
        (1, "corporate", 0.12 * 170),
        (2 + 1e-15, "corporate", 0.21 * 170),
        (2.1, "corporate", 0.27 * 185),
        (np.nan, "corporate", 0.73 * 185),
        (1, "covered", 0.12 * 50),
        (2, "covered", 0.21 * 170),
        (3, "other_sovereign", 0.21 * 185),
        (6, "sovereign", 0),
        (np.nan, "building", 0.12 * 100),
    ],
)
def test_concentration_of_a_fifth_of_assets_in_one_name(rating, issuer, loss):
    assert concentration([200], [rating], [issuer], 1000) == pytest.approx(loss)


def test_concentrations_are_independent_and_broadcast():
    exposures = np.array([[60, 70, 10], [30, 30, 30], [120, 140, 20]])
    charges = concentration(exposures, 0, ["corporate"] * 3, np.array([1000, 1000, 2000]))
    assert charges == pytest.approx([0.12 * 50, 0, 0.12 * 100])


def test_no_exposure_gives_no_charge():
    assert concentration([], [], [], 1000) == 0
    assert default_type_1([], []) == 0


@pytest.mark.parametrize(("rating", "issuer"), [(7, "covered"), (-1, "covered"), (2, "building")])
def test_unknown_ratings_and_issuers_are_refused(rating, issuer):
    with pytest.raises(ValueError, match=r"a rating is|an issuer type is"):
        spread_stress(5, rating, issuer)


@pytest.mark.parametrize(
    ("probabilities", "charge"),
    [
        ([0.001], 9.482088378),
        ([0.01], 49.749371855),
        ([0.1], 100),
        ([0.01, 0], 29.849623113),
        ([0.01, 0.01], 83.174949890),
    ],
)
def test_default_type_1(probabilities, charge):
    """Reference cases of the Python package solvency2 0.5.0, then with losses doubled."""
    losses = np.outer([100, 200], np.ones(len(probabilities)))
    assert default_type_1(losses, probabilities) == pytest.approx([charge, 2 * charge], abs=1e-8)


def test_default_type_1_across_two_ratings():
    alone = 100**2 * 0.0005 * 0.9995 + 50**2 * 0.0024 * 0.9976
    together = 100 * 50 * 0.0005 * 0.9995 * 0.0024 * 0.9976 / (1.25 * 0.0029 - 0.0005 * 0.0024)
    charge = default_type_1([100, 50], default_probability([2, 3]))
    assert charge == pytest.approx(3 * np.sqrt(alone + 2 * together))


def test_default_probabilities():
    percentages = 100 * default_probability([0, 1, 2, 3, 4, 5, 6, np.nan])
    assert percentages == pytest.approx([0.002, 0.01, 0.05, 0.24, 1.2, 4.2, 4.2, 4.2])
    assert 100 * default_probability([2, np.nan], bank=True) == pytest.approx([0.05, 0.5])
