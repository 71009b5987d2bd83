import pytest
from dash import html

from alm_engine.errors import InputError
from alm_engine.optimiser import OptimiserSettings
from pages.optimiser.form import ON, applied, form_values
from pages.optimiser.form_fields import form_fields
from tests.kit.toy_fund import ToyFund

FREE = OptimiserSettings()
FULL = OptimiserSettings.parse(
    {
        "bounds": {"equity": (0.035, 0.3)},
        "limits": ["equity + property <= 25%", "cash >= 2%"],
        "turnover": 0.57,
        "narrow_bounds": True,
        "population": 64,
        "genes": {
            "index_linked_share": (0.05, 0.65),
            "rebalancing_period": (2, 5),
            "final_weights": {"equity": (0, 0.1)},
        },
        "operators": {
            "tournament_size": 2,
            "novelty": 0.07,
            "crossover_probability": 0.6,
            "crossover_index": 3,
            "mutation": "polynomial",
            "mutation_probability": 0.3,
            "gaussian_step": 0.2,
            "polynomial_index": 20,
        },
    }
)


@pytest.fixture
def fund():
    fund = ToyFund()
    fund.levers = {"index_linked_share": 0.3, "rebalancing_period": 1, "final_weights": None}
    return fund


def fields_of(settings, fund):
    """The values by key, as the browser finds them in the form."""
    form = html.Div(form_fields(form_values(settings, fund), fund))
    return {each.id["key"]: each.value for each in form._traverse_ids()}


@pytest.mark.parametrize(("before", "after"), [(FREE, FULL), (FULL, FREE)])
def test_every_setting_can_be_typed(fund, before, after):
    assert applied(before, fund, form_values(before, fund), fields_of(after, fund)) == after


def test_a_fund_without_levers_has_no_fields_for_them():
    fund = ToyFund()
    typed = fields_of(FREE, fund)
    assert not [key for key in typed if key.startswith(("genes", "glide"))]
    assert applied(FREE, fund, form_values(FREE, fund), typed | {"turnover": 20}).turnover == 0.2


def test_what_others_changed_while_the_form_was_open_stays(fund):
    meanwhile = FREE.changed(bounds={"cash": (0.01, 0.05)}, require=["mean >= 3%"])
    typed = fields_of(FREE, fund) | {"bounds.equity.max": "12.50", "glide": [ON]}
    result = applied(meanwhile, fund, form_values(FREE, fund), typed)
    assert result.bounds == {"equity": (0, 0.125), "cash": (0.01, 0.05)}
    assert result.require == ("mean >= 3%",)
    assert result.genes.final_weights == {}


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"limits": "equty <= 5%"}, "^Limits on groups of classes: .* Did you mean 'equity'"),
        ({"limits": "lots of equity"}, "^Limits on groups of classes: .* cannot be read"),
        ({"bounds.cash.min": 9, "bounds.cash.max": 3}, "^Bounds: the minimum of Cash is above"),
        ({"bounds.cash.min": 70, "bounds.equity.min": 40}, "^Bounds: .* add up to 110%"),
        ({"bounds.equity.min": 50, "turnover": 10}, "^Turnover budget: .* 86%"),
        ({"population": 3}, "^Population: must be at least 8"),
        ({"operators.novelty": ""}, "^Novelty: fill"),
        ({"genes.rebalancing_period.min": 4, "genes.rebalancing_period.max": 2}, "^Rebalancing"),
    ],
)
def test_a_fault_names_its_field(fund, typed, message):
    with pytest.raises(InputError, match=message):
        applied(FREE, fund, form_values(FREE, fund), typed)
