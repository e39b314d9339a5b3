"""Whatever an investor does, in whatever order, what they said stands and the pages follow it.

`SEQUENCES=200` in the environment makes that many sequences in place of the usual few.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from fuzzyport_core import FuzzyPortError, InputError, Problem, Session, Solution, solve
from fuzzyport_core._text import satisfied
from fuzzyport_core.analysis.plan.life import OtherFlow, When
from fuzzyport_core.analysis.portfolio.tax_limits import with_most_tax
from fuzzyport_core.analysis.tradeoffs.reconsidering import reconsider
from fuzzyport_core.notes import for_page
from fuzzyport_core.session.answers.answers import Answers
from fuzzyport_core.session.edits import data, goals
from fuzzyport_core.session.edits.problems import taking
from fuzzyport_core.session.reporting.proposal import Proposal
from fuzzyport_core.session.state.history import History
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.succession import Unplaced
from tests import clients
from tests.pages import errors, figures_of, on_page, opened
from tests.setups import uploading, with_rules


class Box(NamedTuple):
    values: tuple
    edit: Callable
    #: The places in the stored answers that it may change.
    places: tuple


def life(name, *values):
    # The first answer about a life also sets its start.
    places = (("life", name), ("life", "told_on"), ("life", "listed_on"))
    return Box(values, lambda setup, value: data.living(setup, **{name: value}), places)


def plain(name, *values):
    return Box(values, lambda setup, value: setup.saying(**{name: value}), ((name,),))


def level(key, name, *values):
    def edit(setup, value):
        return setup.with_answers(goals.typed(setup.answers, key, **{name: value}))

    return Box(values, edit, (("goals", key, name),))


def rule_on(name, *values):
    return Box(values, lambda s, value: with_rules(s, **{name: value}), (("constraints", name),))


def rate(name, *values):
    def edit(setup, value):
        return setup.saying(forecast=setup.answers.forecast.changed(**{name: value}))

    return Box(values, edit, (("forecast", name),))


ROOF = OtherFlow(amount=-40_000, first=When(age=63), last=When(age=63), name="Roof")
BOXES = {
    "age": life("age", 61, 71, 40, None),
    "end": life("end", When(age=95), When(age=70), When(after=20), None),
    "saving": life("saving", 20_000, 0),
    "spends": life("spends", True, False),
    "spending_from": life("spending_from", When(age=65), When(age=61), When(after=3), None),
    "hoped_spending": life("hoped_spending", 65_000, 40_000, None),
    "least_spending": life("least_spending", 50_000, 30_000, None),
    "pension": life("pension", 36_000, None),
    "pension_from": life("pension_from", When(age=67), None),
    "others": life("others", (ROOF,), ()),
    "hoped_sum": life("hoped_sum", 1_500_000, None),
    "chance": life("chance", 0.85, 0.7),
    "in_money": plain("in_money", True, False),
    "amount": plain("amount", 300_000, None),
    "model": plain("model", "wishes", "wishes", "starter", "islam", "jana_4", "own"),
    "singles": plain("singles", "none", "sparingly", "freely"),
    "usual_caps": plain("usual_caps", True, False),
    "tax_rate": plain("tax_rate", 0.15, None),
    "short_rate": plain("short_rate", 0.24, None),
    "forecast_name": plain("forecast_name", "rates", "history", "tempered"),
    "cash_rate": rate("cash_rate", 0.037, None),
    "hope": level("return", "aspiration", 0.06, 0.04, None),
    "least": level("return", "limit", 0.05, 0.03, None),
    "loss": level("bad_year", "limit", 0.15, 0.22, None),
    "calm": level("volatility", "limit", 0.16, None),
    "max_weight": rule_on("max_weight", 0.45, None),
    "keep": rule_on("keep", ("AAPL",), ("KO", "SPY"), ()),
    "most_tax": Box(
        (10_000, None),
        lambda s, most: s.saying(constraints=with_most_tax(s.answers.constraints, most)),
        (("constraints", "bounds"),),
    ),
    "start": Box(
        ("2021-06-01", None), lambda s, day: data.selecting(s, start=day), (("selections",),)
    ),
}
FILES = {
    "prices": clients.PRICES,
    "joint": clients.JOINT,
    "retirement": clients.RETIREMENT,
    "nameless": File("list.csv", b"Symbol,Quantity,Price,Value\nKO,100,80,8000\nSPY,9,750,6750\n"),
    "broken": File("prices.csv", b"Date,Close\n2020-01-13,5\n2020-01-14,oops\n"),
    "fewer": File("prices.csv", clients.PRICE_TABLE.drop(columns="PFE")[6:].to_csv().encode()),
}


def places(value, path=()):
    """Every figure in the stored answers, by its path."""
    if not isinstance(value, dict):
        return {path: value}
    return {k: v for key, part in value.items() for k, v in places(part, (*path, key)).items()}


def differing(before, after):
    was, now = (
        places(each.answers.model_dump(mode="json", exclude_defaults=True))
        for each in (before, after)
    )
    return {path for path in was.keys() | now.keys() if was.get(path) != now.get(path)}


def read_afresh(sources):
    """The same files, with nothing remembered of them."""
    return replace(sources, files=tuple(replace(each) for each in sources.files))


def assert_same_proposal(one, other):
    assert (one.selection, one.plan, one.model) == (other.selection, other.plan, other.model)
    assert one.problem == other.problem
    if isinstance(one.outcome, Solution):
        assert one.solution.weights.to_dict() == pytest.approx(
            other.solution.weights.to_dict(), abs=1e-3
        )
    else:
        assert str(one.outcome) == str(other.outcome)


def accounts_of(setup):
    return setup.dataset.account.names if setup.dataset.account else []


class Meeting(RuleBasedStateMachine):
    @initialize(begun=st.sampled_from([clients.told, clients.with_files, Setup.starting]))
    def begin(self, begun):
        self.session, self.months = Session(begun()), 0
        self.history, self.app = History(self.session), opened()
        #: The latest value of each box since the last step that was no box, and the setup then.
        self.typed, self.base = {}, self.setup
        self.accepted = {}

    @property
    def setup(self):
        return self.session.setup

    def step(self, new, *allowed, typed=None):
        """Use `new`, which may differ from the answers of now only under these paths."""
        changed = differing(self.setup, new)
        assert not [p for p in changed if not any(p[: len(each)] == each for each in allowed)]
        self.session.use(new)
        self.history.note()
        self.typed, self.base = ({}, new) if typed is None else (self.typed | typed, self.base)

    @rule(drawn=st.data())
    def type_in_three_boxes(self, drawn):
        for _ in range(3):
            name = drawn.draw(st.sampled_from(list(BOXES)))
            box = BOXES[name]
            value = drawn.draw(st.sampled_from(box.values))
            before, pins = self.setup, [("models", m, "pins") for m in self.setup.answers.models]
            with suppress(InputError):
                new = box.edit(before, value)
                # A typed level takes the place of its pin.
                released = pins if box.places[0][0] == "goals" else []
                self.step(new, *box.places, *released, typed={name: value})
                assert new.sources is before.sources

    @rule(model=st.sampled_from(BOXES["model"].values))
    def try_a_model_and_go_back(self, model):
        before = self.setup
        back = before.saying(model=model).saying(model=before.answers.model)
        assert back.answers == before.answers
        self.step(before.saying(model=model), ("model",), typed={"model": model})

    @rule(place=st.integers(0, 3), weight=st.sampled_from([1.0, 2.0]))
    def weigh(self, place, weight):
        new = goals.weighing(self.setup, place % len(self.setup.problem.goals), weight)
        self.step(new, ("models", self.setup.model))

    @precondition(lambda self: self.setup.dataset.account)
    @rule(reserve=st.sampled_from([0.0, 5000.0]), kind=st.sampled_from(["taxable", "sheltered"]))
    def correct_an_account(self, reserve, kind):
        chosen = data.choices_of(self.setup).of_kind(self.setup.dataset.account, 0, kind)
        with suppress(InputError):
            self.step(data.choosing(self.setup, chosen.changed(reserve=reserve)), ("household",))

    @rule(name=st.sampled_from(list(FILES)))
    def upload(self, name):
        before = accounts_of(self.setup)
        self.step(uploading(self.setup, FILES[name]))
        assert set(before) <= set(accounts_of(self.setup))

    @precondition(lambda self: self.setup.sources.files)
    @rule(place=st.integers(0, 9), answer=st.integers(0, 9))
    def answer_a_question_or_remove_a_file(self, place, answer):
        sources = self.setup.sources
        asked = {f: q for f, q in sources.assembly.troubles.items() if isinstance(q, Unplaced)}
        for upload, question in list(asked.items())[:1]:
            answers = list(question.answers.values())
            with suppress(InputError):
                self.step(
                    data.on(
                        self.setup, sources.placing(upload.name, answers[answer % len(answers)])
                    )
                )
        if not asked:
            name = sources.files[place % len(sources.files)].name
            self.step(data.on(self.setup, sources.removing(name)))

    @precondition(
        lambda self: self.session.accepted and "Joint Brokerage" in accounts_of(self.setup)
    )
    @rule(months=st.sampled_from([3, 6, 12]))
    def review(self, months):
        self.months += months
        before = accounts_of(self.setup)
        self.step(uploading(self.setup, clients.joint_after(self.months)))
        assert accounts_of(self.setup) == before

    @precondition(lambda self: isinstance(self.setup.outcome, Solution))
    @rule(better=st.integers(0, 3), choice=st.integers(0, 2))
    def take_an_offer(self, better, choice):
        setup, count = self.setup, len(self.setup.problem.goals)
        verdicts = ["better" if k == better % count else "may give" for k in range(count)]
        if offers := reconsider(setup.universe, setup.problem, setup.solution, verdicts):
            offer = offers[choice % len(offers)]
            taken = taking(setup, offer.problem, offer.solution.weights)
            self.step(taken, ("models",), ("constraints",), ("usual_caps",))
            assert self.setup.solution.weights.to_dict() == pytest.approx(
                offer.solution.weights.to_dict(), abs=1e-3
            )
            origins = {
                o for slot in self.setup.derived.slots for o in (slot.aspiration, slot.limit)
            }
            assert self.setup.pinned == ("pinned" in origins)

    @precondition(lambda self: isinstance(self.setup.outcome, Solution))
    @rule(on=st.booleans())
    def pin(self, on):
        self.step(goals.pinning(self.setup, on), ("models", self.setup.model))

    @precondition(lambda self: isinstance(self.setup.outcome, Solution))
    @rule(accept=st.booleans())
    def keep(self, accept):
        self.session.accept_current() if accept else self.session.keep_once()
        self.step(self.setup, typed={})
        if accept:
            kept = self.session.round(self.session.accepted)
            assert kept.setup.plan == self.setup.plan
            self.accepted = {kept.name: (kept.setup.plan, kept.solution.to_dict())}

    @precondition(lambda self: self.session.rounds)
    @rule(place=st.integers(0, 9))
    def restore(self, place):
        kept, before = self.session.rounds[place % len(self.session.rounds)], self.setup
        self.session.restore(kept.name)
        self.step(self.setup)
        assert set(accounts_of(before)) <= set(accounts_of(self.setup))
        if not kept.setup.rests_on_the_plan:
            assert self.setup.answers.life == before.answers.life

    @precondition(lambda self: self.history.can_undo)
    @rule(redo=st.booleans())
    def undo(self, redo):
        before = self.session.to_json()
        self.history.undo()
        if redo:
            self.history.redo()
            assert self.session.to_json() == before
        else:
            self.typed, self.base, self.accepted = {}, self.setup, {}

    @rule()
    def reload(self):
        self.session = Session.from_json(self.session.to_json())
        self.history, self.typed, self.base = History(self.session), {}, self.setup

    @invariant()
    def any_route_gives_the_same_proposal(self):
        """From files that are read again, with the boxes typed once each and in another order."""
        answers = self.base.answers.to_dict() | {"sources": read_afresh(self.base.sources)}
        other = Setup.of(Answers.from_dict(answers))
        for name in sorted(self.typed, reverse=len(self.typed) % 2):
            other = BOXES[name].edit(other, self.typed[name])
        assert_same_proposal(self.setup, other)

    @invariant()
    def saving_and_opening_changes_nothing(self):
        again = Session.from_json(written := self.session.to_json())
        assert again.to_json() == written and not differing(self.setup, again.setup)
        assert again.setup.problem == self.setup.problem and again.setup.plan == self.setup.plan

    @invariant()
    def an_accepted_round_stays_as_it_was(self):
        for name, held in self.accepted.items():
            kept = self.session.round(name)
            assert (kept.setup.plan, kept.solution.to_dict()) == held

    @invariant()
    def the_page_and_the_library_agree(self):
        setup = self.setup
        page = on_page(self.app, "portfolio", session=replace(self.session))
        if isinstance(setup.outcome, FuzzyPortError):
            assert for_page(setup.outcome) in errors(page) and not figures_of(page)
            return
        found = solve(
            setup.dataset.universe(setup.selection), Problem.from_json(setup.problem.to_json())
        )
        shown, proposal = figures_of(page), Proposal.of(self.session)
        assert found.score == pytest.approx(setup.solution.score, abs=1e-4)
        if "Left out" not in shown:
            near = {satisfied(found.score + slack) for slack in (-1e-4, 0, 1e-4)}
            assert next(iter(shown.values())) in near
        if found.change:
            assert shown["To sell"] == proposal.roughly(setup.solution.change.sold)
            assert setup.solution.change.sold == pytest.approx(
                found.change.sold, abs=proposal.amount / 1000
            )


TestMeeting = pytest.mark.slow(Meeting.TestCase)
TestMeeting.settings = settings(
    max_examples=int(os.environ.get("SEQUENCES", 6)),
    stateful_step_count=40,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],
)
