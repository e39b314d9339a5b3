"""An answer that awaited its proof when it was saved still awaits it."""

import json

import pytest

from fuzzyport_core import Session
from fuzzyport_core.session.storage.file import digest
from tests.support import ROOT

AS_RELEASED = "This is a first answer. A longer search may prove it, or find a better one."


def resealed(stored):
    body = {key: stored[key] for key in stored.keys() - {"format", "kind", "checksum"}}
    return json.dumps(stored | {"checksum": digest(body)})


@pytest.mark.parametrize("number", [1, 2])
def test_an_earlier_file_says_so_in_a_note_and_a_new_one_in_a_key(number):
    stored = json.loads((ROOT / f"tests/fixtures/session-format-{number}.json").read_bytes())
    stored["rounds"][0]["result"]["notes"].insert(0, AS_RELEASED)
    opened = Session.from_json(resealed(stored))
    assert opened.rounds[0].solution.awaits_proof and not opened.setup.solution.awaits_proof

    saved = json.loads(opened.to_json())
    saved["rounds"][0]["result"]["notes"] = ["In other words."]
    again = Session.from_json(resealed(saved))
    assert again.rounds[0].solution.awaits_proof and not again.setup.solution.awaits_proof
