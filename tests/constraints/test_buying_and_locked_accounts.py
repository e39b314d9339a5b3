import pytest

from fuzzyport_core import InfeasibleError, InputError, solve
from fuzzyport_core.account.choices import Choices
from fuzzyport_core.account.household import Household
from tests.households import account, priced_universe
from tests.support import problem

PRICES = {"A000": 100, "A001": 100}
FIRST = {"criterion": "column", "column": "rank", "sense": "max"}


def ranked(*accounts, **options):
    """A000 and A003 are the Energy group, and the best liked."""
    universe = priced_universe(assets=4, **options)
    universe._table["rank"] = [4.0, 2, 1, 3, 0][: len(universe.names)]
    return universe.with_account(Household.of(*accounts), Choices()) if accounts else universe


def energy(most):
    return [{"column": "sector", "value": "Energy", "buy_up_to": most}]


@pytest.mark.parametrize(("most", "weights"), [(0.1, [0.3, 0.6, 0, 0.1]), (0, [0.3, 0.7, 0, 0])])
def test_buy_up_to_caps_purchases_and_forces_no_sale(most, weights):
    universe = ranked(account("taxable", 7_000, PRICES, A000=[(30, None, None)]))
    solution = solve(universe, problem(FIRST, groups=energy(most)))
    assert solution.weights.tolist() == pytest.approx(weights)
    assert not solution.today.broken and solution.to_dict()["limits"][0]["buy_up_to"] == most


def test_without_an_account_it_is_a_cap():
    weights = solve(ranked(), problem(FIRST, groups=energy(0.2))).weights
    assert weights.tolist() == pytest.approx([0.2, 0.6, 0, 0.2])


def test_a_conflict_says_how_far_it_must_rise():
    groups = [energy(0.1)[0] | {"min": 0.5}]
    with pytest.raises(InfeasibleError, match="raise the cap on buying Energy to 25%"):
        solve(ranked(), problem(FIRST, groups=groups))


def test_a_locked_account_counts_and_stays():
    free = account("taxable", 0, PRICES, A001=[(50, None, None)])
    locked = account("locked", 1_000, PRICES, A001=[(40, None, None)])
    solution = solve(ranked(free, locked, risk_free_rate=0.01), problem(FIRST))
    assert solution.weights.tolist() == pytest.approx([0.5, 0.4, 0, 0, 0.1])
    with pytest.raises(InputError, match="Every account is locked"):
        ranked(locked)
