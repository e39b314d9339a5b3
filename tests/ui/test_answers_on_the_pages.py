"""Every page shows the answers as they are now."""

import pytest

from fuzzyport_core.analysis.plan.life import OtherFlow, When
from fuzzyport_core.session.edits.data import living
from fuzzyport_core.session.edits.goals import wishing
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from tests.clients import PRICES, told, with_files
from tests.pages import (
    errors,
    figures_of,
    labelled,
    on_page,
    opened,
    press,
    shown,
    type_in,
    words_of,
)
from tests.setups import uploading


def now(app):
    return app.session_state["session"].setup


def boxes(app):
    return {each.label: each.value for each in app.text_input}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("label", "slip"),
    [("Your age", 71), ("Your age", ""), ("Pension a year", ""), ("Tax on gains", "")],
)
def test_a_box_that_is_changed_and_changed_back_leaves_the_others(label, slip):
    app = type_in(opened("start", told()), "Most tax", 10_000)
    before, said = boxes(app), now(app).answers
    (own,) = (each for each in before if label in each)
    slipped = boxes(type_in(app, label, slip))
    assert [*slipped.values()] == [*(before | {own: str(slip)}).values()]
    assert now(type_in(app, label, before[own])).answers == said


@pytest.mark.slow
def test_the_switch_for_spending_hides_its_answers_and_keeps_them():
    app = opened("start", told())
    before = boxes(app)
    labelled(app.toggle, "Spend from it").set_value(False)
    assert "Pension a year" not in boxes(shown(app)) and not now(app).plan.draws
    labelled(app.toggle, "Spend from it").set_value(True)
    assert boxes(shown(app)) == before


@pytest.mark.slow
@pytest.mark.parametrize("before", ["nothing", "accepted", "another model"])
def test_a_loss_limit_counts_on_export_at_once(before):
    app = opened("export", told().saying(model="islam") if before == "another model" else told())
    if before == "accepted":
        press(app, "Accept as final")
    old = words_of(app)
    type_in(on_page(app, "start"), "I could bear", 6)
    on_page(app, "export")
    assert now(app).solution.goals[1].value <= 0.06 and words_of(app) != old
    assert "not what the Portfolio page shows" not in words_of(app)


def test_a_conflict_is_shown_beside_its_boxes_on_the_plan():
    fold = "fold Change the plan"
    app = type_in(opened("plan", told()), "Plan until age", 60, fold)
    assert "It ends at age 60, and you are 61" in errors(app) and not figures_of(app)
    assert "Lasts to age 90" in figures_of(type_in(app, "Plan until age", 90, fold))


def test_an_example_asks_before_it_removes_files():
    app = opened("data", with_files(), source="Examples")
    assert not any(each.label.startswith(("Jana", "Sample")) for each in app.button)
    assert "This removes joint_lots.csv, retirement.csv and prices.csv" in words_of(app)
    labelled(app.button, "Remove them and go on *Sample").click()
    assert len(now(shown(app)).sources.files) == 2
    assert labelled(opened("data", source="Examples").button, "Jana").label.startswith("Jana")


def test_a_question_about_a_file_is_answered_by_a_button():
    lists = [
        File(name, f"Symbol,Quantity,Price,Value\nKO,{n},80,{80 * n}\n".encode())
        for name, n in (("a.csv", 10), ("b.csv", 90))
    ]
    app = opened("start", uploading(uploading(Setup.starting(), PRICES, lists[0]), lists[1]))
    assert "Is b.csv another account" in words_of(app) and now(app).universe.ledger.total == 800
    assert "is not in use" in words_of(on_page(app, "export"))
    on_page(app, "data")
    assert "there are now 2 accounts" in words_of(press(app, "It is another account"))
    assert now(app).universe.ledger.total == 8000


def test_a_second_click_that_reaches_the_server_does_nothing():
    app = press(press(opened(), "Keep this round"), "Keep this round")
    assert len(app.session_state["session"].rounds) == 1
    gift = OtherFlow(amount=500, first=When(after=1), last=When(after=1))
    folds = {"fold Change the plan": True, "fold A sum to reach, and other flows": True}
    app = opened("plan", living(Setup.starting(), others=[gift, gift]), **folds)
    key = labelled(app.button, "Remove").key
    app.button(key=key).click()
    assert key not in [each.key for each in shown(app, **folds).button]
    assert now(app).answers.life.others == (gift,)


def test_the_guided_start_gives_no_verdict_on_the_cash_alone():
    unknown = File("list.csv", b"Symbol,Quantity,Price,Value\nZZZZ,900,100,90000\nCash,,,5000\n")
    app = type_in(
        opened("start", uploading(Setup.starting().saying(estimate_missing=False), unknown)),
        "I could bear",
        30,
    )
    assert "95% of your money is left out" in words_of(app) and not app.success
    assert "Yours today" not in words_of(app)
    assert not on_page(app, "plan").get("plotly_chart")


def test_spending_that_lasts_is_no_wish_met_while_the_sum_beside_it_is_out_of_reach():
    app = opened(
        "start", living(told().saying(in_money=True), hoped_sum=9_000_000, hoped_spending=51_000)
    )
    assert "but not if 9,000,000 USD is also to be left" in words_of(app) and not app.success
    assert type_in(app, "Sum hoped for", "").success


@pytest.mark.slow
def test_the_guided_start_says_when_a_card_overrules_the_spending():
    app = on_page(type_in(opened(setup=told()), "Hoped for", 4, "goal 0 more"), "start")
    assert "do not follow these answers" in words_of(app)
    assert now(press(app, "Let them follow")).problem == told().problem


@pytest.mark.slow
def test_a_point_of_the_front_owes_nothing_to_an_earlier_one():
    def after(*points):
        wished = wishing(wishing(with_files(), "return", limit=0.06), "bad_year", limit=0.12)
        app = opened("tradeoffs", wished)
        for point in points:
            labelled(app.selectbox, "Click a point").set_value(point)
            if "loosens your limit" in words_of(shown(app)):
                press(app, "Take it all the same")
        return app

    app = after(1, 28)
    assert now(app).problem == now(after(28)).problem and now(app).pinned
    assert not now(type_in(on_page(app, "start"), "I could bear", 10)).pinned


def test_removing_all_files_asks_first():
    app = opened("data", with_files())
    assert not any(each.label == "Remove all files" for each in app.button)
    assert "This removes prices.csv" in words_of(app)
    press(app, "Remove them and go on *Remove all files")
    assert not app.session_state["session"].setup.sources.files
