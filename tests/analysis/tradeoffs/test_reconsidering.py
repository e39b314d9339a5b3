"""Better, as it is, or may give, and the portfolios between two rounds."""

import pytest

from fuzzyport_core import InputError, solve
from fuzzyport_core.analysis.tradeoffs.reconsidering import blend, reconsider
from fuzzyport_core.model.examples import EXAMPLES
from tests.households import random_household
from tests.setups import of_example
from tests.support import METHODS, problem, random_universe

UNIVERSE = random_universe()
ESG = {"criterion": "column", "column": "esg", "sense": "max"}


def offers(universe, asked, *verdicts):
    before = solve(universe, asked)
    found = reconsider(universe, asked, before, verdicts)
    assert 1 <= len(found) <= 3
    assert len({tuple(each.solution.weights.round(4)) for each in found}) == len(found)
    for each in found:
        again = solve(universe, each.problem)
        assert again.weights.tolist() == pytest.approx(each.solution.weights.tolist(), abs=1e-5)
        x = again.weights[universe.by_name.names].to_numpy()
        for verdict, old in zip(verdicts, before.goals, strict=True):
            # By the measure of before, since a lower ρ raises the figure of any portfolio.
            value = old.goal.criterion.formula(asked.applied_to(universe).by_name).value(x)
            gained = old.goal.sign * (value - old.value) / abs(old.aspiration - old.limit)
            assert gained > {"better": 0, "as it is": -2e-3, "may give": -10}[verdict]
    return found


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "verdicts", [("better", "may give", "as it is"), ("may give", "better", "better")]
)
def test_each_offer_does_as_asked_from_the_settings_that_it_names(method, verdicts):
    offers(UNIVERSE, problem("return", "volatility", ESG, method=method), *verdicts)


def test_the_goal_that_is_to_get_better_keeps_its_own_levels():
    asked = problem("return", "volatility")
    small, large = offers(UNIVERSE, asked, "better", "may give")[:2]
    assert small.problem.goals[0] == large.problem.goals[0] == asked.goals[0]
    was = solve(UNIVERSE, asked).goals[0].satisfaction
    assert was < small.solution.score < large.solution.score < 1


def test_with_nothing_to_give_only_a_looser_rule_helps():
    asked = problem("return", "volatility", max_weight=0.15)
    assert "Raise the cap" in offers(UNIVERSE, asked, "better", "as it is")[0].text
    free = problem("return", "volatility")
    assert reconsider(UNIVERSE, free, solve(UNIVERSE, free), ["better", "as it is"]) == []
    with pytest.raises(InputError, match="which goal"):
        reconsider(UNIVERSE, free, solve(UNIVERSE, free), ["may give", "as it is"])


def test_with_an_account_a_larger_step_goes_further():
    asked = problem("return", "volatility", method={"good_enough": 0.2})
    small, large = offers(random_household(2)[0], asked, "may give", "better")[:2]
    assert large.solution.goals[1].value < small.solution.goals[1].value
    assert large.solution.change.sold > small.solution.change.sold


def test_aryanezhads_model_is_offered_tau_and_only_real_gains():
    setup = of_example(EXAMPLES[-1])
    average = setup.problem.changed(method=setup.problem.method.changed(tau=0.0))
    found = [each.problem for each in offers(setup.universe, average, "may give", "better")]
    assert any(each.method.tau == 0.2 for each in found)
    offers(setup.universe, setup.problem, "better", "may give")


def test_a_blend_lies_between_two_rounds_and_ends_at_each():
    goal = {"criterion": "return_at_probability", "aspiration": 0.1, "limit": -0.1}
    first = problem(goal | {"probability": 0.6}, "volatility", method="compensatory")
    second = first.with_goal(0, probability=0.8, weight=3, aspiration=0.06)
    second = second.changed(method={"name": "compensatory", "tau": 0.9})
    ends = [(each, solve(UNIVERSE, each)) for each in (first, second)]
    assert (blend(*ends, 0), blend(*ends, 1)) == (first, second)
    between = blend(*ends, 0.25)
    own = between.goals[0]
    assert (own.criterion.probability, own.weight, own.aspiration) == (0.65, 1.5, 0.09)
    assert between.method.tau == 0.6
