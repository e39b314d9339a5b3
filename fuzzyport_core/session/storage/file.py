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
from fuzzyport_core.errors import FuzzyPortError, InputError
from fuzzyport_core.market.dataset import Dataset, Selection
from fuzzyport_core.model.goal import Level, Levels
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.model.solution import GoalResult, Solution, Status
from fuzzyport_core.notes import Note, as_note, solver
from fuzzyport_core.session.answers.answers import MODEL_LABELS, Answers
from fuzzyport_core.session.answers.derive import Derived
from fuzzyport_core.session.answers.goals import Slot
from fuzzyport_core.session.state.contents import Contents, Cover
from fuzzyport_core.session.state.order_sheet import OrderSheet
from fuzzyport_core.session.state.rounds import Round
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.session.state.tested import Tested
from fuzzyport_core.session.storage import (
    migration,
    old_answers,
    stored_data,
    stored_notes,
    stored_sources,
)
from fuzzyport_core.solving.standing import completed
from fuzzyport_core.sources.read import File
from fuzzyport_core.sources.sources import Sources

FORMAT = 4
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
        outcome, derived = each.result.known, each.derived
        tested = contents.backtest_of(each)
        return {
            "sources": sources.index(each.sources),
            "data": place(each.dataset),
            "selection": each.selection.to_dict(),
            "problem": each.problem.to_dict(),
            "model": each.model,
            "answers": each.answers.to_dict(),
            "slots": [slot.to_dict() for slot in derived.slots],
            "plan": derived.plan.to_dict(),
            "years_passed": derived.years_passed,
            "unused": [note.to_dict() for note in derived.unused],
            "conflict": derived.conflict and as_note(derived.conflict).to_dict(),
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
    if number not in (1, 2, 3, FORMAT) or stored.pop("checksum", None) != digest(stored):
        raise damaged
    try:
        bulk = [stored_data.unpacked(fetch(each)) for each in stored["data"]]
        if number == 1:
            sources = migration.to_format_2(stored, bulk)
        else:
            sources = [stored_sources.unpacked(each, bulk) for each in stored["sources"]]
        if number == 2:
            migration.to_format_3(stored, sources, bulk)
        entries = [stored["current"], *stored["rounds"]]
        given = [(each, sources[each["sources"]], bulk[each["data"]]) for each in entries]
        if number == FORMAT:
            setups = [_setup(*each) for each in given]
        else:
            setups = old_answers.setups_of(stored, given)
        current, *kept = solved = [*map(_solved, setups, entries)]
        rounds = zip(stored["rounds"], kept, strict=True)
        tested = zip(solved, (each.get("backtest") for each in entries), strict=True)
        before = stored.get("accepted_before")
        return Contents(
            old_answers.with_draft(current, stored.get("wishes")),
            tuple(Round(str(r["name"]), str(r["note"]), setup) for r, setup in rounds),
            stored["accepted"],
            tuple((float(beta), float(gain)) for beta, gain in stored["scenarios"]),
            OrderSheet.from_dict(stored["order_sheet"]),
            _day(stored.get("accepted_on")),
            Cover.from_dict(stored.get("cover", {})),
            tuple((setup, Tested.from_dict(found)) for setup, found in tested if found),
            before and (str(before[0]), _day(before[1])),
        )
    except (FuzzyPortError, LookupError, TypeError, ValueError, AttributeError, OSError) as error:
        raise damaged from error


def _setup(stored: dict[str, Any], sources: Sources, dataset: Dataset) -> Setup:
    derived = Derived(
        stored["model"],
        Selection.from_dict(stored["selection"]),
        Problem.from_dict(stored["problem"]),
        tuple(map(Slot.from_dict, stored["slots"])),
        Plan.from_dict(stored["plan"]),
        int(stored["years_passed"]),
        tuple(map(Note.from_dict, stored["unused"])),
        stored["conflict"] and InputError(Note.from_dict(stored["conflict"])),
    )
    return Setup(Answers.from_dict(stored["answers"] | {"sources": sources}), dataset, derived)


def _solved(setup: Setup, stored: dict[str, Any]) -> Setup:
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
