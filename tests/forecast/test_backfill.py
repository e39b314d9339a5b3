import json

import numpy as np
import pytest

from fuzzyport_core import InputError, Session, load_universe
from tests.support import problem, sample_prices

PRICES = sample_prices()[["KO", "PEP", "MSFT"]]


@pytest.fixture(params=["prices", "returns"])
def data(request, tmp_path):
    table = (PRICES if request.param == "prices" else PRICES.pct_change()[1:]).copy()
    table.loc[:"2020-12-31", "PEP"] = np.nan
    table.to_csv(path := tmp_path / "history.csv")
    return {request.param: path}


def test_a_young_asset_borrows_only_what_it_lacks(data):
    universe = load_universe(**data, backfill={"PEP": "KO"}, leave_out="KO")
    whole = PRICES.pct_change()[1:]
    np.testing.assert_allclose(universe.returns["MSFT"], whole["MSFT"], atol=1e-12)
    for span, source in ((slice("2020-12-31"), "KO"), (slice("2021-01-05", None), "PEP")):
        np.testing.assert_allclose(universe.returns["PEP"][span], whole[source][span], atol=1e-12)
    assert "Before 2021-01-04, the history of PEP is borrowed from KO" in " ".join(universe.notes)


def test_it_is_said_in_the_result_and_kept_in_the_session(data, command, tmp_path):
    asked = problem("return", "variance")
    (tmp_path / "problem.json").write_text(asked.to_json())
    ((kind, path),) = data.items()
    words = [f"--{kind}", path, "--backfill", "PEP=KO", "--format", "json"]
    assert "borrowed from KO" in " ".join(
        json.loads(command("solve", tmp_path / "problem.json", *words)[1])["notes"]
    )
    saved = Session.start(asked, **data, backfill={"PEP": "KO"}).to_json()
    assert len(Session.from_json(saved).setup.universe.returns) == len(PRICES) - 1


def test_a_lender_must_be_older(data):
    with pytest.raises(InputError, match="PEP cannot supply the early returns of KO"):
        load_universe(**data, backfill={"KO": "PEP"})
    with pytest.raises(InputError, match="one asset only"):
        load_universe(**data, backfill=["PEP=KO", "PEP=MSFT"])


def test_rows_that_are_not_used_get_no_note(data):
    assert "borrowed" not in " ".join(
        load_universe(**data, backfill="PEP=KO", start="2022-01-01").notes
    )
