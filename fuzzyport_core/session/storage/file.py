"""The session file. What a release has written must open in every later one."""

import datetime
import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

import pandas as pd

from fuzzyport_core import __version__
from fuzzyport_core._record import parse_json
from fuzzyport_core.analysis.plan.plan import Plan
from fuzzyport_core.analysis.plan.wishes import Wishes
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.model.goal import Goal, Level, Levels
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution, Status
from fuzzyport_core.notes import solver
from fuzzyport_core.session.state.contents import Contents, Cover
from fuzzyport_core.session.state.order_sheet import OrderSheet
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import MODEL_LABELS, Setup
from fuzzyport_core.session.state.tested import Tested
from fuzzyport_core.session.storage import migration, stored_data, stored_notes, stored_sources
from fuzzyport_core.solving.standing import completed
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources

FORMAT = 3
KIND = "fuzzyport session"


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def written(contents: Contents, store: Callable[[Dataset | File], Any]) -> str:
    """`store` gives what stands for a dataset or a file in it: its content, or where that is."""
    bulk: list[Dataset | File] = []
    sources = list(dict.fromkeys(each.sources for each in contents.setups))

    def place(item: Dataset | File) -> int:
        if item not in bulk:
            bulk.append(item)
        return bulk.index(item)

    def setup(each: Setup) -> dict[str, Any]:
        outcome = each.answer.known
        tested = contents.backtest_of(each)
        return {
            "sources": sources.index(each.sources),
            "data": place(each.dataset),
            "selection": each.selection.to_dict(),
            "problem": each.problem.to_dict(),
            "model": each.model,
            "cash_from_model": each.cash_from_model,
            "pins": each.pins,
            "set_aside": [goal.to_dict() for goal in each.set_aside],
            "waiting_margin": each.waiting_margin,
            "backtest": tested and tested.to_dict(),
            "result": outcome.to_dict() if isinstance(outcome, Solution) else None,
            "facts": [n.to_dict() for n in outcome.facts] if isinstance(outcome, Solution) else [],
            "awaits_proof": isinstance(outcome, Solution) and outcome.awaits_proof,
        }

    before = contents.accepted_before
    body = {
        "written_by": __version__,
        "current": setup(contents.setup),
        "rounds": [{"name": r.name, "note": r.note, **setup(r.setup)} for r in contents.rounds],
        "accepted": contents.accepted,
        "accepted_on": _written_day(contents.accepted_on),
        "accepted_before": before and [before[0], _written_day(before[1])],
        "cover": contents.cover.to_dict(),
        "plan": contents.plan.to_dict(),
        "wishes": contents.wishes and contents.wishes.to_dict(),
        "scenarios": contents.scenarios,
        "order_sheet": contents.order_sheet.to_dict(),
        "sources": [stored_sources.packed(each, place) for each in sources],
        "data": [store(item) for item in bulk],
    }
    header = {"format": FORMAT, "kind": KIND, "checksum": digest(body)}
    return json.dumps(header | body, separators=(",", ":"), allow_nan=False)


def read(content: bytes | str, fetch: Callable[[Any], Any]) -> Contents:
    """`fetch` gives the content that an entry of the data stands for."""
    try:
        stored = parse_json(content, "The session file")
    except InputError:
        start = content[:80] if isinstance(content, str) else content[:80].decode(errors="replace")
        if KIND not in start:
            raise
        raise InputError(
            "The session file is incomplete, as after a download that was cut short, or "
            "damaged. Save or copy it again."
        ) from None
    if not isinstance(stored, dict) or stored.pop("kind", None) != KIND:
        raise InputError("This is not a FuzzyPort session file. Choose one that FuzzyPort saved.")
    number = stored.pop("format", None)
    if isinstance(number, int) and number > FORMAT:
        raise InputError(
            f"This session has format {number}, and this FuzzyPort reads up to {FORMAT}. "
            "Upgrade FuzzyPort."
        )
    damaged = InputError("The session file is damaged, or was edited. Open another copy of it.")
    if number not in (1, 2, FORMAT) or stored.pop("checksum", None) != digest(stored):
        raise damaged
    try:
        bulk = [stored_data.unpacked(fetch(each)) for each in stored["data"]]
        if number == 1:
            sources = migration.to_format_2(stored, bulk)
        else:
            sources = [stored_sources.unpacked(each, bulk) for each in stored["sources"]]
        if number == 2:
            migration.to_format_3(stored, sources, bulk)
        rounds = [
            Round(str(r["name"]), str(r["note"]), _setup(r, sources, bulk))
            for r in stored["rounds"]
        ]
        pairs = tuple((float(beta), float(gain)) for beta, gain in stored["scenarios"])
        current = _setup(stored["current"], sources, bulk)
        setups = zip(
            (current, *(each.setup for each in rounds)),
            (stored["current"], *stored["rounds"]),
            strict=True,
        )
        before, wishes = stored.get("accepted_before"), stored.get("wishes")
        return Contents(
            current,
            tuple(rounds),
            stored["accepted"],
            pairs,
            OrderSheet.from_dict(stored["order_sheet"]),
            _day(stored.get("accepted_on")),
            Plan.from_dict(stored.get("plan", {})),
            wishes and Wishes.from_dict(wishes),
            Cover.from_dict(stored.get("cover", {})),
            tuple((s, Tested.from_dict(w["backtest"])) for s, w in setups if w.get("backtest")),
            before and (str(before[0]), _day(before[1])),
        )
    except (FuzzyPortError, LookupError, TypeError, ValueError, AttributeError, OSError) as error:
        raise damaged from error


def _setup(stored: dict[str, Any], sources: list[Sources], bulk: list[Any]) -> Setup:
    setup = Setup(
        sources[stored["sources"]],
        bulk[stored["data"]],
        Selection.from_dict(stored["selection"]),
        Problem.from_dict(stored["problem"]),
        stored["model"],
        bool(stored["cash_from_model"]),
        None if stored["pins"] is None else tuple(map(_level, stored["pins"])),
        tuple(map(Goal.from_dict, stored.get("set_aside", ()))),
        None if (margin := stored.get("waiting_margin")) is None else float(margin),
    )
    names, result = setup.universe.names, stored["result"]
    if setup.model not in MODEL_LABELS or (result and result["status"] not in get_args(Status)):
        raise ValueError("unknown model or status")
    if result is None:
        return setup
    goals = tuple(
        GoalResult(
            goal,
            float(g["value"]),
            Levels(_level(g["aspiration"]), _level(g["limit"]), goal.curve),
            g["details"],
        )
        for goal, g in zip(setup.problem.goals, result["goals"], strict=True)
    )
    weights = pd.Series([result["weights"][name] for name in names], names, float, "weight")
    payoff = tuple(tuple(map(float, row)) for row in result.get("payoff", ()))
    facts = (result["status"], float(result["score"]), result["gap"], result["engine"])
    notes = stored_notes.unpacked(stored.get("facts", result["notes"]), setup.universe.facts)
    unproven = bool(
        stored.get("awaits_proof", any(note.is_a(solver.first_answer) for note in notes))
    )
    solution = Solution(*facts, weights, goals, notes, payoff=payoff or None, awaits_proof=unproven)
    if setup.problem.method.good_enough is not None and result["status"] != "limits_unreachable":
        solution = replace(solution, best_score=float(result["change"]["best_score"]))
    return setup.solved_as(completed(setup.universe, setup.problem, solution))


def _written_day(day: datetime.date | None) -> str | None:
    return day.isoformat() if day else None


def _day(written: str | None) -> datetime.date | None:
    return datetime.date.fromisoformat(written) if written else None


def _level(stored: Any) -> Level:
    return (float(stored[0]), float(stored[1])) if isinstance(stored, list) else float(stored)
