"""Stored sessions with several accounts."""

import json

import pytest

from fuzzyport_core import Session, solve
from fuzzyport_core.session.edits.data import on
from tests.support import ROOT


def opened(name):
    content = (ROOT / "tests" / "fixtures" / name).read_bytes()
    return Session.from_json(content), json.loads(content)


def test_format_2_gains_its_accounts_and_keeps_its_weights_and_choices():
    first, stored = opened("session-format-2-accounts.json")
    weights = stored["rounds"][0]["result"]["weights"]
    for session in (first, Session.from_json(first.to_json())):
        setup, ledger = session.setup, session.setup.universe.ledger
        assert session.rounds[0].solution.weights.to_dict() == weights
        assert (ledger.total, ledger.to_allocate) == pytest.approx((991_259.2, 373_612))
        assert [each.cash for each in ledger.accounts] == [32_500, 8_000, 500, 0]
        assert ledger.entries[0].position.cost == 25_857.4
        # Its negative cost would be a question today.
        assert ledger.accounts[3].holdings[0].position.cost is None
        assert not setup.sources.assembly.troubles
        assert session.rounds[0].setup.dataset is setup.dataset
    assert solve(setup.universe, setup.problem).weights.to_dict() == pytest.approx(
        weights, abs=1e-6
    )
    moved = on(setup, setup.sources.renaming("PFE", "Pfizer"))
    assert moved.selection.account.decisions == setup.selection.account.decisions
    assert [each.cash for each in moved.universe.ledger.accounts] == [32_500, 8_000, 500, 0]


def test_format_3_opens_whole():
    session, stored = opened("session-format-3.json")
    setup, result = session.setup, stored["rounds"][0]["result"]
    accounts = setup.universe.ledger.accounts
    assert [(each.name, each.kind, each.cash, each.reserve) for each in accounts] == [
        ("Joint Brokerage", "taxable", 32_000, 25_000),
        ("Older IRA", "sheltered", 7_000, 0),
        ("Roth IRA …003", "locked", 500, 0),
        ("Savings", "taxable", 100, 0),
    ]
    assert [each.holdings[0].position.cost for each in accounts[:2]] == [25_857.4, 141_000]
    assert str(accounts[3].holdings[0].position.lots[0].acquired) == "2020-02-03"
    assert (setup.problem.tax.short_rate, setup.problem.method.good_enough) == (0.24, 0.02)
    kept = session.rounds[0].solution.to_dict()
    assert kept["weights"] == result["weights"]
    assert kept["change"] == pytest.approx(result["change"])


@pytest.mark.parametrize("name", ["session-format-2-accounts.json", "session-format-3.json"])
def test_a_note_that_was_reworded_is_known_by_its_old_words(name):
    session = Session.from_json((ROOT / "tests" / "fixtures" / name).read_bytes())
    notes = [note for each in session.setups for note in each.solution.notes]
    assert any("as a proxy" in note for note in notes)
    assert not any("stands in" in note for note in notes)
