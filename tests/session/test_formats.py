"""Stored sessions with several accounts."""

import json

import pytest

from fuzzyport_core import Session, solve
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
    moved = setup.on(setup.sources.renaming("PFE", "Pfizer"))
    assert moved.selection.account == setup.selection.account
