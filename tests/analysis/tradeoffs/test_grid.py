"""Every combination of some settings, in Python and on the command line."""

import io
import json
from itertools import count, product

import numpy as np
import pandas as pd
import pytest

from fuzzyport_core import InputError, Universe, grid, load_universe, preset, solve
from tests import reference
from tests.support import market_data, problem, random_universe

UNIVERSE = random_universe()
FUZZY = preset("aryanezhad", UNIVERSE)


def test_each_row_is_the_problem_solved_by_itself_with_those_settings():
    settings = {"tau": [0, 1], "delta": np.array([0.9, 0.6]), "rho[1]": (0.7, 0.95)}
    table = grid(UNIVERSE, FUZZY, settings)
    assert table[[*settings]].to_numpy().tolist() == [*map(list, product(*settings.values()))]
    for row in table.to_dict("records"):
        written = FUZZY.to_dict()
        written["method"]["tau"] = row["tau"]
        written["goals"][0]["delta"] = written["goals"][1]["delta"] = row["delta"]
        written["goals"][1]["rho"] = row["rho[1]"]
        alone = solve(random_universe(), FUZZY.from_dict(written))
        x = np.array([row[name] for name in UNIVERSE.names])
        assert x == pytest.approx(alone.weights.to_numpy(), abs=1e-4)
        assert (row["status"], row["score"]) == (alone.status, pytest.approx(alone.score, abs=1e-6))
        for k, goal in enumerate(written["goals"]):
            assert row[f"value[{k}]"] == pytest.approx(reference.value(goal, UNIVERSE, x))
            assert row[f"satisfaction[{k}]"] == pytest.approx(alone.goals[k].satisfaction, abs=1e-4)


def test_one_goals_setting_outranks_that_for_all_in_either_order():
    mixed = solve(UNIVERSE, FUZZY.with_goal(0, delta=0.6).with_goal(1, delta=0.95))
    for settings in ({"delta[0]": [0.6], "delta": [0.95]}, {"delta": [0.95], "delta[0]": [0.6]}):
        values = grid(UNIVERSE, FUZZY, settings).loc[0, ["value[0]", "value[1]"]].tolist()
        assert values == pytest.approx([each.value for each in mixed.goals])


def test_weights_count_even_where_the_method_was_plain_max_min():
    table = grid(UNIVERSE, problem("return", "variance"), {"weight[0]": range(1, 4)})
    assert table["value[0]"].diff().min() > 1e-4


def test_an_asset_named_like_a_column_keeps_both():
    returns = market_data(assets=3)[0].set_axis(["score", "score (asset)", "B"], axis=1)
    table = grid(Universe.from_returns(returns), problem("return", "variance"), {"weight": [1]})
    assert table.columns.is_unique
    assert table[["score (asset) (asset)", "score (asset)", "B"]].sum(axis=1)[0] == pytest.approx(1)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"delta": np.linspace(0, 1, 51), "tau": np.linspace(0, 1, 50)}, "2,500 points.*51 × 50"),
        ({"weight[0]": count(1)}, "at most 2,500 points"),
        ({"detla": [0.5]}, "no setting 'detla'.*delta"),
        ({"delta[2]": [0.5]}, r"no setting 'delta\[2\]'"),
        ({"probability": [0.5]}, "no setting 'probability'"),
        ({"rho": [0.5, 85]}, "Confidence ρ.*85"),
        ({"tau": [0.5, float("nan")]}, "Balance τ"),
        *(({"tau": given}, "list of one or more numbers") for given in (0.5, [], "0.5", [True])),
        ({}, "Give the settings"),
        (["tau"], "Give the settings"),
    ],
)
def test_a_bad_grid_is_refused_before_any_solve(settings, said):
    with pytest.raises(InputError, match=said):
        grid(UNIVERSE, FUZZY, settings, progress=lambda *_: pytest.fail("It began to solve."))


def test_tau_needs_its_method():
    with pytest.raises(InputError, match="Only the compensatory method has tau"):
        grid(UNIVERSE, problem("return", "variance"), {"tau": [0, 1]})


def test_progress_can_stop_it():
    shares = []

    def stop(share, _):
        shares.append(share)
        if share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        grid(UNIVERSE, FUZZY, {"tau": [0, 0.2, 0.5, 1]}, progress=stop)
    assert shares == [0, 0.25]


def test_the_command_gives_the_librarys_table(command, tmp_path):
    universe = load_universe(sample=True, resample="monthly")
    asked = preset("aryanezhad", universe)
    (path := tmp_path / "problem.json").write_text(asked.to_json())
    words = ["grid", path, "--sample", "--resample", "monthly", "--vary", "tau=0,0.5,1"]
    words += ["--vary", "delta[0]=0.6, 0.9"]
    expected = grid(universe, asked, {"tau": [0, 0.5, 1], "delta[0]": [0.6, 0.9]})
    _, csv, notes = command(*words, "--format", "csv")
    printed = json.loads(command(*words, "--format", "json")[1])
    for table in (pd.read_csv(io.StringIO(csv)), pd.DataFrame(printed["rows"])):
        pd.testing.assert_frame_equal(table, expected, atol=1e-5, check_dtype=False)
    assert "demonstration data" in notes and printed["notes"] == expected.attrs["notes"]
    code, shown, _ = command(*words)
    assert code == 0 and f"{expected['score'].iloc[-1]:.1%}" in shown and "satisfied" in shown
    for bad, said in {"tau=0": "twice", "rho": "Cannot read", "rho=80%": "fractions"}.items():
        code, _, error = command(*words, "--vary", bad)
        assert code == 2 and said in error
