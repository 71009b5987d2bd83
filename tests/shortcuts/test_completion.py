from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import LinearNDInterpolator, RBFInterpolator, RegularGridInterpolator

from alm_engine.shortcuts.completion import METHODS, Completion, UnsuitableError, compare
from alm_engine.shortcuts.completion.lattice import find_lattice
from alm_engine.shortcuts.completion.methods import fit
from alm_engine.shortcuts.completion.regression import gaussian_fit
from alm_engine.shortcuts.completion.spline import Spline
from tests.shortcuts.pougeoise import BACKTEST, BACKTEST_RATIOS, GRID, LEVELS, RATIOS, SEEDS, TABLES

HIDDEN_CONSTANT = 2.30
ON_LATTICE_ONLY = ("polynomial", "piecewise", "factorisation")
INTERPOLATIONS = ("linear", "distance", "distance-3", "polynomial", "piecewise")
UNEVEN = [np.array(each) / 100 for each in ([2, 5, 11, 14], [0, 4, 6, 12, 20], [20, 30, 35])]
CUBE = np.array(list(product(*UNEVEN)))


def inside(points, count, seed=0):
    ends = points.min(axis=0), points.max(axis=0)
    return np.random.default_rng(seed).uniform(*ends, (count, points.shape[1]))


def quadratic(at):
    return 1 + at @ np.arange(1, at.shape[1] + 1) - 9 * at[:, 0] ** 2 + 7 * at[:, 0] * at[:, -1]


@pytest.mark.parametrize(
    ("method", "table"), [*zip(INTERPOLATIONS, range(16, 21), strict=True), ("factorisation", 25)]
)
def test_table_13_gives_the_published_tables(method, table):
    assert fit(method, SEEDS, RATIOS)(GRID) == pytest.approx(TABLES[table], abs=0.001)


def test_the_regression_gives_table_22_once_the_hidden_constant_is_back():
    found = fit("glm", SEEDS, RATIOS + HIDDEN_CONSTANT)(GRID) - HIDDEN_CONSTANT
    assert found == pytest.approx(TABLES[22], abs=0.0013)


@pytest.mark.parametrize(
    ("link", "squared", "largest"),
    [("identity", 0.0033, 0.0288), ("log", 0.0020, 0.0208), ("inverse", 0.0019, 0.0192)],
)
def test_each_link_fits_as_in_table_21(link, squared, largest):
    ratios = RATIOS + HIDDEN_CONSTANT
    errors = gaussian_fit(SEEDS, ratios, link)(SEEDS) - ratios
    assert (errors**2).sum() == pytest.approx(squared, abs=1e-4)
    assert np.abs(errors).max() == pytest.approx(largest, abs=5e-4)


def test_the_criteria_are_those_of_table_28():
    points, ratios = np.vstack([SEEDS, BACKTEST]), np.append(RATIOS, BACKTEST_RATIOS)
    found = compare(points, ratios, [LEVELS, LEVELS])
    # The thesis prints a roughness of 3.14% for `linear`; its own Table 16 has 2.3%.
    table = TABLES[16].reshape(12, 12)
    linear = np.mean([np.abs(np.diff(table, 2, axis)).max(axis=axis) for axis in (0, 1)])
    published = {
        "linear": (0, 0.004112, linear),
        "distance": (0, 0.001840, 0.0560),
        "distance-3": (0, 0.001649, 0.0618),
        "polynomial": (0, 0.006481, 0.0104),
        "piecewise": (0, 0.005963, 0.0080),
        "glm": (0.0288, 0.007351, 0.0035),
        "factorisation": (0.0050, 0.003789, 0.0227),
    }
    for method, expected in published.items():
        each = found.criteria[method]
        assert (each.largest_error, each.backtest, each.roughness) == pytest.approx(expected, 0.05)
    assert found.held_back == 4
    assert found.criteria["factorisation"].squared_error == pytest.approx(0.000143, abs=5e-7)
    assert found.criteria["glm"].squared_error == pytest.approx(0.00325, abs=5e-6)


def test_the_error_given_is_of_the_size_that_the_thesis_later_found():
    found = Completion(SEEDS, RATIOS)(BACKTEST)
    in_errors = (found.value - BACKTEST_RATIOS) / found.error
    assert 0.5 < np.sqrt(np.mean(in_errors**2)) < 1.5


def test_leaving_one_out_of_a_regression_matches_the_hat_matrix():
    e, p = SEEDS.T
    design = np.column_stack([e**0, e, p, e * e, e * p, p * p])
    hat = design @ np.linalg.pinv(design)
    press = (RATIOS - hat @ RATIOS) / (1 - np.diag(hat))
    found = compare(SEEDS, RATIOS).criteria["glm"].leave_one_out
    assert found == pytest.approx(np.sqrt(np.mean(press**2)))


def test_the_method_that_made_the_figures_is_recommended():
    points = inside(CUBE, 30)
    found = compare(points, quadratic(points))
    assert found.recommended == "glm"
    assert tuple(found.refusals) == ON_LATTICE_ONLY


def test_linear_agrees_with_scipy_on_a_lattice_and_on_a_scatter():
    values, at = np.sin(40 * CUBE).sum(axis=1) * CUBE[:, 0], inside(CUBE, 50)
    expected = RegularGridInterpolator(UNEVEN, values.reshape(4, 5, 3))(at)
    assert fit("linear", CUBE, values)(at) == pytest.approx(expected)
    expected = LinearNDInterpolator(at, quadratic(at), rescale=True)(CUBE)
    within = ~np.isnan(expected)
    assert within.any()
    assert fit("linear", at, quadratic(at))(CUBE)[within] == pytest.approx(expected[within])


@pytest.mark.parametrize("method", ["polynomial", "piecewise", "glm"])
@pytest.mark.parametrize("points", [CUBE, SEEDS, UNEVEN[1][:, None]], ids=["3", "2", "1"])
def test_curved_methods_recover_a_quadratic_in_any_dimension(method, points):
    at = inside(points, 20)
    assert fit(method, points, quadratic(points))(at) == pytest.approx(quadratic(at))


def test_factorisation_keeps_two_factors_in_three_dimensions():
    values = CUBE.prod(axis=1) + np.cos(9 * CUBE).prod(axis=1)
    assert fit("factorisation", CUBE, values)(CUBE) == pytest.approx(values)


@given(st.integers(0, 1000), st.integers(2, 4))
def test_a_plane_is_recovered_from_any_scatter_even_outside_it(seed, axes):
    points, at = np.random.default_rng(seed).uniform(0, 0.2, (2, 12, axes))
    slopes = np.arange(axes) - 1.5
    for method in ("linear", "glm"):
        assert fit(method, points, points @ slopes)(at) == pytest.approx(at @ slopes, abs=1e-9)


@given(st.sets(st.integers(0, 143), max_size=30), st.sampled_from(INTERPOLATIONS))
def test_further_results_keep_the_lattice_and_are_passed_through(cells, method):
    points = np.unique(np.vstack([SEEDS, GRID[list(cells)]]), axis=0)
    values = np.sin(30 * points[:, 0]) * np.cos(20 * points[:, 1])
    assert min(find_lattice(points).rows.shape) >= 4
    assert fit(method, points, values)(points) == pytest.approx(values, abs=1e-9)


@given(st.integers(0, 15))
def test_one_run_of_sixteen_may_be_missing(row):
    points, ratios = np.delete(SEEDS, row, axis=0), np.delete(RATIOS, row)
    assert fit("piecewise", points, ratios)(SEEDS) == pytest.approx(RATIOS, abs=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_known_values_come_back_as_given_and_only_the_others_are_marked(method):
    found = Completion(SEEDS, RATIOS, method)(np.vstack([SEEDS, BACKTEST]))
    assert found.value[:16].tolist() == RATIOS.tolist()
    assert found.estimated.tolist() == (found.error > 0).tolist() == [False] * 16 + [True] * 4


def test_a_probability_is_never_estimated_below_zero():
    chances = np.where(SEEDS[:, 0] > 0.13, 0.2, 0.0)
    assert fit("polynomial", SEEDS, chances)(GRID).min() < 0
    assert Completion(SEEDS, chances, "polynomial")(GRID).value.min() == 0


@pytest.mark.parametrize(
    ("method", "points", "cause"),
    [
        *((method, inside(SEEDS, 16), "these are scattered") for method in ON_LATTICE_ONLY),
        ("polynomial", GRID, "12 weights of one class would swing"),
        ("linear", SEEDS[[0, 5, 10]], "at least 3 allocations"),
        ("glm", SEEDS[:0], "too few results"),
        ("linear", np.random.default_rng(0).random((20, 6)), "at most 5 classes"),
    ],
)
def test_a_method_that_does_not_apply_says_why(method, points, cause):
    with pytest.raises(UnsuitableError, match=cause):
        Completion(points, np.ones(len(points)), method)


def test_the_spline_and_its_misses_agree_with_scipy():
    points = np.vstack([inside(np.array([[-1, -1], [1, 1]]), 14), [[-1, -1], [1, 1]]])
    values, at = np.exp(points).prod(axis=1), inside(points, 9, seed=1)

    def reference(rows):
        return RBFInterpolator(points[rows], values[rows], kernel="cubic", degree=2)

    spline, every = Spline(points, values, degree=2), np.arange(16)
    assert spline(at) == pytest.approx(reference(every)(at))
    misses = [values[k] - reference(every != k)(points[[k]])[0] for k in every]
    assert spline.misses() == pytest.approx(misses)
