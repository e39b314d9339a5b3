"""A paper's model is the paper's, and a portfolio that was shown is the one that is taken."""

import csv
import io
from dataclasses import replace

import pandas as pd
import pytest

from fuzzyport_core import Session, adopt, frontier, load_universe, preset, solve
from fuzzyport_core.analysis.tradeoffs.reconsidering import reconsider
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.model.presets import PAPERS_MODELS, PRESETS
from fuzzyport_core.notes import solver
from fuzzyport_core.session.edits import data, goals
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.reporting import glance
from fuzzyport_core.session.reporting.consequences import consequences, loosened_limits
from fuzzyport_core.session.reporting.notes import about_the_answer
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.reporting.rounds_table import rounds_csv
from fuzzyport_core.session.state.rounds import movements
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources
from tests import clients
from tests.setups import of_example, uploading, with_model, with_rules


def monthly():
    return data.selecting(Setup.starting(), resample="monthly")


def point_taken(setup, front, place):
    offered = adopt(setup.problem, setup.solution, front.values[place])
    return taking(setup, offered, front.weights.iloc[place]).answered_at_once()


def same_weights(setup, weights):
    return (setup.solution.weights - weights).abs().max() <= 1e-4


@pytest.mark.slow
@pytest.mark.parametrize("model", PAPERS_MODELS)
def test_a_papers_model_is_the_librarys_preset_on_any_data(model):
    classes = data.on(Setup.starting(), Sources(bundled.asset_classes()))
    for start in (monthly(), classes, uploading(Setup.starting(), clients.PRICES)):
        setup = with_model(goals.with_forecast(start, "tempered"), model)
        assert setup.problem == preset(model, setup.universe)
    cash = 0.02 if PRESETS[model].wants_cash else None
    universe = load_universe(sample=True, resample="monthly", risk_free_rate=cash)
    assert same_weights(
        with_model(monthly(), model), solve(universe, preset(model, universe)).weights
    )


def test_a_presets_cap_forces_no_sale():
    setup = with_model(clients.with_files(), "islam")
    own = preset("islam", setup.universe)
    assert setup.solution.today.weights.max() > own.constraints.max_weight
    assert setup.problem == own.changed(constraints={"buy_up_to": own.constraints.max_weight})


def test_the_rates_stay_with_the_paper_that_they_were_chosen_for():
    islam = with_model(monthly(), "islam")
    setup = goals.with_forecast(islam, "rates")
    names = [with_model(setup, m).problem.forecast.name for m in ("islam", "kazemi", "starter")]
    assert names == ["rates", "history", "rates"]
    assert goals.with_forecast(setup, "history").answers == islam.answers


@pytest.mark.slow
def test_with_few_holdings_every_point_of_the_front_is_taken_as_shown():
    setup = with_rules(Setup.starting(), max_assets=6).answered_at_once()
    front, strayed = frontier(setup.universe, setup.problem, 12), 0
    for place, weights in front.weights.iterrows():
        taken = point_taken(setup, front, place)
        assert same_weights(taken, weights) and taken.solution.score > 0.999
        assert same_weights(Setup.of(taken.answers).answered_at_once(), weights)
        first = solve(Setup.of(taken.answers).universe, taken.problem, prove=False)
        strayed += (first.weights - weights).abs().max() > 0.01
    assert strayed, "A first answer finds every point by itself, so this tests nothing."


def test_a_taken_portfolio_is_judged_as_it_is_and_never_called_optimal_unproven():
    setup = monthly()
    poorer = 0.7 * setup.solution.weights + 0.3 / len(setup.solution.weights)
    taken = taking(setup, setup.problem, poorer)
    assert same_weights(taken, poorer) and taken.solution.status == "local"
    assert taken.solution.score + taken.solution.gap == pytest.approx(
        setup.solution.score, abs=1e-4
    )
    assert same_weights(Session.from_json(Session(taken).to_json()).setup, poorer)


def test_a_taken_portfolio_holds_only_for_the_question_that_it_answered():
    setup = uploading(Setup.starting(), clients.PRICES)
    poorer = 0.7 * setup.solution.weights + 0.3 / len(setup.solution.weights)
    taken = taking(setup, setup.problem, poorer)
    moved = goals.weighing(taken, 0, 2.0)
    assert same_weights(moved, goals.weighing(setup, 0, 2.0).solution.weights)
    assert same_weights(goals.weighing(moved, 0, 1.0), poorer)
    other = File("prices.csv", (clients.PRICE_TABLE**1.1).to_csv().encode())
    anew = uploading(data.on(taken, taken.sources.removing("prices.csv")), other)
    assert anew.problem == taken.problem and anew.taken is None


def test_with_an_account_a_point_of_the_front_is_taken_as_shown():
    setup = clients.told()
    front = frontier(setup.universe, setup.problem, 4)
    assert all(same_weights(point_taken(setup, front, k), w) for k, w in front.weights.iterrows())


def test_a_gain_is_told_by_the_earlier_measure():
    before = of_example(EXAMPLES[-1])
    after = goals.typing(before, 0, rho=0.6)
    x = after.solution.weights[before.universe.by_name.names].to_numpy()
    old = before.solution.goals[0]
    alike = old.goal.criterion.formula(before.universe.by_name).value(x)
    anew, gained = movements(before, after)[:2]
    assert anew.startswith("Measured anew") and f"{after.solution.goals[0].value:.1%}" in anew
    assert f"possible return, measured as before, {old.value:.1%} → {alike:.1%}" in gained
    assert after.solution.goals[0].value - alike > 0.01


@pytest.mark.parametrize("room", [0.001, 0.01, 0.03])
def test_no_offer_loosens_a_typed_limit_unsaid(room):
    setup = goals.with_forecast(monthly(), "history")
    limit = round(setup.solution.goals[1].value + room, 4)
    setup = goals.typing(setup, 1, limit=limit)
    offers = reconsider(setup.universe, setup.problem, setup.solution, ["better", "may give"])
    front = frontier(setup.universe, setup.problem, 8)
    taken = [taking(setup, each.problem, each.solution.weights) for each in offers]
    taken += [point_taken(setup, front, place) for place in range(len(front.values))]
    loosened = [each.solution.goals[1].limit > limit + 1e-9 for each in taken]
    assert [bool(loosened_limits(setup, each.solution)) for each in taken] == loosened
    assert offers and not any(loosened[: len(offers)]) and any(loosened)


def test_a_surer_probability_blames_no_limit_that_nobody_typed():
    session = Session(setup := with_model(monthly(), "kazemi"))
    session.keep()
    expected = solve(setup.universe, setup.problem.with_goal(0, probability=0.9))
    assert same_weights(goals.typing(session.setup, 0, probability=0.9), expected.weights)

    offer = reconsider(
        setup.universe, setup.problem, setup.solution, ["may give", "better", "may give"]
    )[0]
    taken = taking(setup, offer.problem, offer.solution.weights)
    surer = goals.typing(taken, 0, probability=0.9)
    assert taken.pinned and not surer.pinned and same_weights(surer, expected.weights)
    assert "pinned levels" in " ".join(consequences(taken, surer))

    pinned = goals.typing(goals.pinning(setup, True), 0, probability=0.99)
    assert pinned.solution.status == "limits_unreachable"
    assert glance.gravest(Proposal.of(Session(pinned))).is_a(solver.pins_out_of_reach)
    assert not any(note.is_a(solver.limit_missed) for note in about_the_answer(pinned))


def test_the_file_of_all_rounds_has_their_settings_values_and_satisfactions():
    session = Session(first := of_example(EXAMPLES[-1]))
    session.keep("=First")
    session.use(goals.with_method(goals.typing(first, 1, delta=0.95), tau=0.9))
    session.keep()
    session.use(monthly())
    session.rounds += (replace(session.keep(), name="Other data"),)
    written = rounds_csv(session.rounds)
    table = pd.read_csv(io.StringIO(written))
    assert next(csv.DictReader(io.StringIO(written)))["round"] == "'=First"
    assert table["tau"][:2].tolist() == [0.4, 0.9] and table["forecast"][2] == "rates"
    assert table["Possible dividend: delta"][:2].tolist() == [0.8, 0.95]
    for row, kept in zip(table.to_dict("records"), session.rounds, strict=True):
        assert (row["status"], row["score"]) == (
            kept.solution.status,
            pytest.approx(kept.solution.score),
        )
        held = kept.solution.weights[kept.solution.weights > 0]
        assert [row[name] for name in held.index] == pytest.approx(held.tolist(), abs=1e-6)
        for result in kept.solution.goals:
            for name in ("aspiration", "limit", "value", "satisfaction"):
                assert row[f"{result.goal.title}: {name}"] == pytest.approx(getattr(result, name))
