import datetime

import numpy as np
import pytest

from fuzzyport_core import InfeasibleError, InputError, frontier, solve
from fuzzyport_core.account.choices import Choices, Decision
from fuzzyport_core.account.household import Household
from fuzzyport_core.criteria.tax import TaxOnGains
from tests.households import DAY, LotModel, account, priced_universe, random_household
from tests.support import problem

RATES = {"rate": 0.15, "short_rate": 0.3}
OLD, NEW = datetime.date(2015, 1, 5), datetime.date(2026, 1, 5)
PRICES = {"A000": 100, "A001": 100, "GONE": 100}


def holding(*accounts, **choices):
    return priced_universe(assets=3).with_account(Household.of(*accounts), Choices(**choices))


def tax_of(universe, x, **tax):
    seen = problem("tax").changed(tax=RATES | tax).applied_to(universe)
    return TaxOnGains().formula(seen).value(np.array(x))


@pytest.mark.parametrize("seed", range(6))
def test_it_is_the_least_that_a_lot_by_lot_model_pays(seed):
    universe, accounts, reserve = random_household(seed, kinds=["taxable", "sheltered", "taxable"])
    tax = RATES | {"lots": ("least_tax", "fifo", "average")[seed % 3]}
    model = LotModel(universe, accounts, reserve, tax)
    x = np.random.default_rng(seed).dirichlet(np.ones(len(universe.names)))
    least = model.least(model.tax, model.x[1:] == x[1:]) * model.wealth
    assert tax_of(universe, x, **tax) == pytest.approx(least, abs=0.01)


@pytest.mark.parametrize(
    ("lots", "half", "whole"),
    [("least_tax", 0, 1_200), ("fifo", 1_200, 2_400), ("average", 450, 1_350)],
)
def test_a_loss_is_free_unless_it_lies_behind_a_gain(lots, half, whole):
    universe = holding(account("taxable", 0, PRICES, A000=[(100, 2e3, OLD), (100, 12e3, NEW)]))
    found = [tax_of(universe, [1 - sold, sold, 0], lots=lots) for sold in (0.5, 1)]
    assert found == pytest.approx([half, whole])


@pytest.mark.parametrize(("days", "tax"), [(365, 300), (366, 150)])
def test_a_lot_is_short_term_for_a_year_and_no_longer(days, tax):
    bought = DAY - datetime.timedelta(days)
    universe = holding(account("taxable", 0, PRICES, A000=[(20, 1e3, bought)]))
    assert tax_of(universe, [0, 1, 0]) == pytest.approx(tax)


def test_what_is_not_known_counts_as_all_gain_and_long_term_with_notes():
    universe = holding(account("taxable", 0, PRICES, A000=[(10, None, None)]))
    solution = solve(universe, problem("return", max_weight=0.5).changed(tax=RATES))
    assert solution.change.tax == pytest.approx(0.15 * solution.change.sold, abs=0.01)
    assert "counts that part as all gain" in " ".join(solution.notes)
    assert "A000 have no date" in " ".join(solution.notes)


def test_a_position_that_is_sold_in_any_case_is_taxed_in_any_case():
    held = account("taxable", 0, PRICES, A000=[(10, 1e3, OLD)], GONE=[(10, 400, OLD)])
    universe = holding(held, decisions=[Decision(symbol="GONE", treatment="sell")])
    change = solve(universe, problem("tax").changed(tax=RATES)).change
    assert change.tax == 90 and change.sold >= 1_000


def test_a_bound_is_kept_and_the_front_shows_what_tax_buys():
    universe = random_household(2, kinds=["taxable"])[0]
    bound = [{"criterion": "tax", "max": 1_000}]
    solution = solve(universe, problem("volatility", bounds=bound).changed(tax=RATES))
    assert (solution.status, solution.limits[0].value) == (
        "optimal",
        pytest.approx(1_000, abs=0.01),
    )
    front = frontier(universe, problem("tax", "volatility").changed(tax=RATES), 8)
    tax, risk = front.values[np.argsort(front.values[:, 0])].T
    assert front.status == "optimal" and tax[0] == pytest.approx(0, abs=0.01)
    assert len(tax) == 8 and (np.diff(np.diff(risk) / np.diff(tax)) > 0).all()


def test_a_bound_that_a_cap_contradicts_names_the_tax_that_it_takes():
    universe = holding(account("taxable", 0, PRICES, A000=[(1_000, 2e4, OLD)]))
    asked = problem("return", max_weight=0.5, bounds=[{"criterion": "tax", "max": 100}])
    with pytest.raises(InfeasibleError, match="raise the ceiling on tax on sales to 6,000"):
        solve(universe, asked.changed(tax=RATES))


def test_it_needs_an_account_and_rates():
    with pytest.raises(InputError, match="needs your holdings"):
        solve(priced_universe(), problem("tax").changed(tax=RATES))
    with pytest.raises(InputError, match="needs your rate on gains"):
        solve(random_household(0)[0], problem("tax"))
    with pytest.raises(InputError, match=r"0\.15 for 15%"):
        problem("tax").changed(tax={"rate": 15})
