"""The pages' logic, without a browser."""

import datetime
import os

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from fuzzyport_core import report
from fuzzyport_core._paths import APP_FOLDER, SHELL
from fuzzyport_core._storage import data_folder
from fuzzyport_core.criteria.base import CRITERIA
from fuzzyport_core.model.examples import EXAMPLES
from fuzzyport_core.session.edits.data import on, selecting
from fuzzyport_core.session.edits.goals import weighing, wishing
from fuzzyport_core.session.edits.problems import stating
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources import bundled
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources
from tests.pages import errors, labelled, on_page, opened, shown, type_in, words_of
from tests.setups import of_example, with_model
from tests.support import PATIENCE, POSITIONS, problem

PAGES = sorted(path.stem for path in (APP_FOLDER / "pages").glob("*.py"))


@pytest.fixture(autouse=True)
def validated_charts(monkeypatch):
    """The dashboard skips Plotly's validation for speed, so the tests do it."""
    build = go.Figure.__init__
    monkeypatch.setattr(go.Figure, "__init__", lambda self, *given, **_: build(self, *given))


SETUPS = {
    **{example.folder: lambda e=example: of_example(e) for example in EXAMPLES},
    "asset classes": lambda: on(Setup.starting(), Sources(bundled.asset_classes())),
    "kazemi": lambda: with_model(Setup.starting(), "kazemi"),
    "an account": lambda: selecting(
        stating(
            on(Setup.starting(), Setup.starting().sources.adding([File.at(POSITIONS)])),
            problem(
                "return",
                "cvar",
                "beta",
                keep=["KO"],
                groups=[{"column": "sector", "value": "Energy", "max": 0.1}],
            ),
        ),
        resample="monthly",
    ),
    "one goal": lambda: stating(Setup.starting(), problem("volatility")),
    "unsolvable": lambda: stating(Setup.starting(), problem("turnover")),
    "out of reach": lambda: stating(
        Setup.starting(), problem({"criterion": "return", "limit": 2}, "beta")
    ),
}
TABS = {
    "evidence": ("evidence view", ["Hold-out check", "Stability"]),
    "export": ("export view", ["Allocation", "Other files"]),
    "plan": ("plan view", ["Since 1928", "The bad times", "Where the risk comes from"]),
    "data": ("data view", ["Statistics", "Correlations", "Asset table", "Fuzzy triangles"]),
    "tradeoffs": (
        "trade-off view",
        [
            "Pay-off table",
            "All goals at once",
            "Map of two settings",
            "Probability scenarios",
            "The five papers",
            "Mathematics",
        ],
    ),
}


@pytest.mark.parametrize("name", SETUPS)
def test_every_page_and_tab_draws(name):
    app = opened(
        setup=SETUPS[name](),
        **{
            "fold Constraints": True,
            "fold Method": True,
            "goal 0 more": True,
            "proof badge": True,
            "forecast badge": True,
            "fold All positions": True,
            "fold Every weight": True,
            "fold Each model's weights": True,
            "fold Each model's goals": True,
        },
    )
    if name != "unsolvable":
        report(app.session_state["session"], app.session_state["session"].keep().name)
    for page in PAGES:
        on_page(app, page)
        key, tabs = TABS.get(page, ("", []))
        for tab in {each.label for each in app.tabs}.intersection(tabs):
            shown(app, **{key: tab})
            assert app.session_state[key] == tab


@pytest.mark.slow
@pytest.mark.parametrize("criterion", sorted(set(CRITERIA) - {"turnover", "tax"}))
def test_any_criterion_becomes_a_goal_and_a_bound_with_its_own_controls(criterion):
    few = selecting(Setup.starting(), resample="monthly", start=datetime.date(2018, 1, 1))
    app = opened(setup=with_model(few, "own"), **{"fold Constraints": True})
    labelled(app.selectbox, "Add a goal").set_value(criterion)
    shown(app, **{"goal 2 more": True, "fold Constraints": True})
    labels = {
        w.label for kind in (app.slider, app.toggle, app.selectbox, app.text_input) for w in kind
    }
    options = CRITERIA[criterion].model_fields
    assert all(any(field.title in label for label in labels) for field in options.values())
    labelled(app.selectbox, "Add a hard bound").set_value(criterion)
    asked = shown(app, **{"fold Constraints": True}).session_state["session"].setup.problem
    assert asked.goals[2].criterion.name == asked.constraints.bounds[0].criterion.name == criterion


def test_a_model_that_the_data_cannot_support_says_what_is_missing():
    app = opened(setup=of_example(EXAMPLES[0]))
    labelled(app.selectbox, "Model").set_value("kazemi")
    assert "Add one to the data" in errors(shown(app))
    assert app.session_state["session"].setup.model == "islam"


def test_crossed_levels_are_refused_beside_the_control():
    app = opened(setup=Setup.starting().saying(forecast_name="history"))
    levels = labelled(app.slider, "Levels")
    levels.set_value((20.0, levels.value[1])).run()
    assert "must be above the worst" in errors(type_in(app, "Hoped for", 15, "goal 0 more"))
    goal = app.session_state["session"].setup.problem.goals[0]
    assert (goal.aspiration, goal.limit) == (None, 0.2)


def test_an_about_goal_has_range_sliders():
    app = opened(**{"goal 1 more": True})
    labelled(app.selectbox, "Direction").set_value("about")
    now = app.session_state["session"].setup.solution.goals[1].value
    low, high = labelled(shown(app).slider, "Hoped for (aspiration) *Volatility").value
    least, most = labelled(app.slider, "Worst acceptable (limit) *Volatility").value
    assert least < low < 100 * now < high < most


def test_tickers_load_and_an_outage_keeps_them(yahoo):
    def fetch(symbols):
        app.text_area[0].set_value(symbols)
        app.date_input(key="fetch from").set_value(datetime.date(2023, 1, 2))
        labelled(app.button, "Fetch prices").click()
        return list(shown(app, source="Tickers").session_state["session"].setup.universe.names)

    app = opened("data", source="Tickers")
    assert fetch("AAA BBB") == ["AAA", "BBB"]
    yahoo.troubles["VOD.L"] = ["offline"] * 9
    assert fetch("VOD.L") == ["AAA", "BBB"]
    assert "cannot be reached" in errors(app)


@pytest.mark.parametrize(("setting", "files"), [("", 2), ("off", 0)])
def test_autosave_can_be_turned_off(monkeypatch, setting, files):
    monkeypatch.setenv("FUZZYPORT_AUTOSAVE", setting)
    app = opened()
    assert not data_folder().exists()
    labelled(app.slider, "Weight").set_value(2.0).run()
    assert len(list(data_folder().rglob("*.json"))) == files


def test_a_level_that_moves_by_itself_gets_a_new_slider_and_stays_automatic():
    app = opened(setup=with_model(Setup.starting(), "aryanezhad"))
    before, moved = labelled(app.slider, "Levels"), labelled(app.slider, "Confidence ρ")
    moved.set_value(86.0).run()
    after = labelled(app.slider, "Levels")
    assert after.key != before.key and after.value != tuple(before.proto.default)
    assert labelled(app.slider, "Confidence ρ").key == moved.key
    # The browser may go on reporting the old slider.
    shown(app, **{before.key: tuple(end + 1 for end in before.proto.default)})
    assert app.session_state["session"].setup.problem.goals[0].aspiration is None


def warnings_of(app):
    return " ".join(each.value for each in app.warning).replace("\\", "")


def test_the_first_failed_autosave_is_shown_at_once():
    app = opened()
    data_folder().mkdir(exist_ok=True)
    (data_folder() / "sessions").write_text("a file in the folder's place")
    labelled(app.slider, "Weight").set_value(2.0).run()
    assert "Autosave failed" in warnings_of(app)


def test_an_unknown_address_says_so_and_an_unused_one_is_never_given():
    assert "session" not in opened().query_params
    app = AppTest.from_file(str(SHELL), default_timeout=PATIENCE)
    app.query_params["session"] = "0" * 32
    assert "No session is saved under this address" in warnings_of(app.run())
    assert "session" not in app.query_params


def test_drafts_that_a_crash_left_are_removed():
    app = opened()
    labelled(app.slider, "Weight").set_value(2.0).run()
    (folder,) = (data_folder() / "sessions").iterdir()
    for name in ("old", "in use"):
        (folder / f"{name}.draft").touch()
    os.utime(folder / "old.draft", (0, 0))
    opened()
    assert [path.stem for path in folder.glob("*.draft")] == ["in use"]


@pytest.mark.slow
def test_the_questions_leave_tuned_weights_alone():
    tuned = wishing(wishing(Setup.starting(), "bad_year", limit=0.2), "return", limit=0.08)
    tuned = weighing(weighing(wishing(tuned, "return", aspiration=0.14), 0, 2.0), 1, 3.0)
    app = opened("start", tuned)
    labelled(app.button, "Show my portfolio").click()
    shown(app)
    assert app.session_state["session"].setup.problem == tuned.problem
    detail = words_of(on_page(app, "portfolio", **{"proof badge": True}))
    assert "less weight needs less: for return, 66.7% counts in full" in detail

    app = opened("start", tuned)
    labelled(app.text_input, "I hope for").set_value("13")
    shown(app)
    labelled(app.button, "Show my portfolio").click()
    shown(app)
    gain, risk = app.session_state["session"].setup.problem.goals
    assert (gain.aspiration, gain.weight, risk.weight) == (0.13, 2, 3) and risk.aspiration >= 0.16
