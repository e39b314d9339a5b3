"""Controls for the hard rules."""

from collections import Counter
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from fuzzyport_core._text import listed, lowered, percent
from fuzzyport_core.analysis.portfolio.attainable import attainable
from fuzzyport_core.analysis.portfolio.usual_rules import BOUGHT_UP_TO
from fuzzyport_core.constraints.bounds import Bound
from fuzzyport_core.constraints.groups import group_label
from fuzzyport_core.constraints.inside_funds import COMPANY, SECTOR, can_count_funds, funds_add_to
from fuzzyport_core.criteria.base import PERCENT, Unit
from fuzzyport_core.market.asset_table import column_label, label_key, spellings
from fuzzyport_core.market.classes.names import CLASS_COLUMN, CLASS_LABELS, QUOTE_TYPE
from fuzzyport_core.market.inside.contents import contents_of
from fuzzyport_core.market.inside.sectors import SECTORS, sector_named
from fuzzyport_core.market.today import has_today, todays_weights
from fuzzyport_core.model.constraints import Group
from fuzzyport_core.model.goal import Goal
from fuzzyport_core.model.solution import Solution
from fuzzyport_core.session.answers.assumptions import singles_of, usual_constraints
from fuzzyport_core.session.answers.data import paper_of
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.figures import kind_of
from fuzzyport_core.ui.portfolio import options

#: The constraints that are one figure, each with its box's label.
_SIMPLE = {
    "min_holding": "Least if held (%)",
    "max_weight": "Most per asset (%)",
    "min_assets": "Fewest holdings",
    "max_assets": "Most holdings",
    "min_weight": "Least in every asset (%)",
    "fixed_cost_budget": "Fixed-cost budget",
}
_VARIANCES = {
    "sample": "The history's variance",
    "credibilistic": "The triangles' variance",
    "bound": "The paper's bound on it",
}
_RATIO = "Aryanezhad's floor on the yearly return divided by its variance, both as fractions."
_BUYING = {
    "none": "Not at all",
    "sparingly": f"Sparingly: each up to {percent(BOUGHT_UP_TO['sparingly'])}",
    "freely": "Freely",
}
MOST_GROUPS = 200
MOST_COMPANIES = 30


def constraint_controls() -> None:
    constraints = state.setup().answers.constraints
    with st.container(horizontal=True):
        for name, label in _SIMPLE.items():
            given = (label, name, getattr(constraints, name), partial(set_constraint, name))
            box: dict[str, Any] = {"complain_as": "simple", "width": 225}
            if (usual := getattr(state.setup().problem.constraints, name)) is not None:
                box["placeholder"] = f"{(100 if '%' in label else 1) * usual:g}, unless you say"
            if name.endswith("_assets"):
                widgets.count(*given, **box)
            elif "%" in label:
                widgets.number(*given, PERCENT, **box)
            else:
                widgets.number(*given, kind="price", **box)
    state.complaint("simple")
    purchase_cap()
    _usual_rules()
    _ratio_floor()
    offered = _own_groups()
    sets = (_one_each(column, offered) for column in dict(offered))
    by_toggle = {
        group
        for each in sets
        if len(each) > 1 and each <= set(constraints.groups)
        for group in each
    }
    for index, group in enumerate(constraints.groups):
        if group not in by_toggle:
            _limits("groups", index, group, group_label(group.column, group.value), PERCENT)
    _group_picker()
    for index, bound in enumerate(constraints.bounds):
        unit = bound.criterion.unit.of(state.setup().universe.account_currency)
        _limits("bounds", index, bound, bound.criterion.title, unit)
    options.criterion_picker("Add a hard bound", "add bound", _add_bound)


def purchase_cap() -> None:
    setup = state.setup()
    rules, usual = setup.answers.constraints, setup.problem.constraints.buy_up_to
    if setup.universe.ledger or rules.buy_up_to is not None:
        widgets.number(
            "Buy no asset past (%)",
            "buy_up_to",
            rules.buy_up_to,
            partial(set_constraint, "buy_up_to"),
            PERCENT,
            placeholder="None" if usual is None else f"{100 * usual:g}, unless you say otherwise",
            help="Unlike the most per asset, it forces no sale of what you hold.",
        )


def _usual_rules() -> None:
    """Those that nobody typed, each with its switch."""
    setup = state.setup()
    paper, universe = paper_of(setup.dataset), setup.universe
    if rules := usual_constraints(setup.answers, universe, setup.model, paper).rules(
        universe.by_name
    ):
        state.control(
            st.toggle,
            text.plain(f"Keep {listed(rules)}, as {'in the paper' if paper else 'is usual'}"),
            "usual caps",
            setup.answers.usual_caps,
            lambda on: state.adopt(state.setup().saying(usual_caps=on)),
            help="A cap that you type takes its place.",
        )
    singles_control(setup.model)


def singles_control(model: str) -> bool:
    """Whether the data has such a choice."""
    if way := singles_of(state.setup().answers, state.setup().universe, model):
        state.control(
            st.radio,
            "Buy single stocks, commodities and crypto",
            "singles",
            way,
            lambda new: state.adopt(state.setup().saying(singles=new)),
            options=list(_BUYING),
            format_func=_BUYING.get,
            horizontal=True,
        )
    return way is not None


def constraints_in_force() -> None:
    setup = state.setup()
    if isinstance(setup.outcome, Solution):
        rules = setup.problem.constraints.rules(setup.universe.by_name)
        st.caption(
            text.plain(
                f"In force: {listed(rules, 1 if len(rules) > 3 else 3)}."
                if rules
                else "No constraints are set."
            )
        )


def _ratio_floor() -> None:
    floor = state.setup().answers.constraints.min_return_to_variance
    variance = (
        floor.variance
        if floor
        else "sample"
        if state.setup().dataset.history is not None
        else "credibilistic"
    )

    def change(ratio: float | None, kind: str) -> None:
        set_constraint(
            "min_return_to_variance", None if ratio is None else {"ratio": ratio, "variance": kind}
        )

    left, right = st.columns(2)
    with left:
        ratio = floor.ratio if floor else None
        label, moved = "Least return per variance", partial(change, kind=variance)
        widgets.number(label, "ratio", ratio, moved, kind="ratio", complain_as="ratio", help=_RATIO)
    with right:
        widgets.choice(
            "Measured against",
            "ratio variance",
            variance,
            _VARIANCES,
            partial(change, ratio),
            disabled=floor is None,
            complain_as="ratio",
        )
    state.complaint("ratio")


def _limits(kind: str, index: int, rule: Group | Bound, title: str, unit: Unit) -> None:
    key, owner = f"{kind} {index}", f"limit {index + 1} on {title}"

    def replace(*rules: Group | Bound) -> None:
        existing = getattr(state.setup().answers.constraints, kind)
        set_constraint(kind, [*existing[:index], *rules, *existing[index + 1 :]])

    def change(**changes: Any) -> None:
        replace(rule.changed(**changes))

    def move(end: str, value: float | None) -> None:
        change(**{end: value})

    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            caption = text.plain(unit.caption(state.setup().universe.period))
            st.markdown(f"**{text.plain(title)}** :gray[{caption}]", width="stretch")
            state.button(
                text.named("Remove", owner),
                f"{key} remove {hash(rule)}",
                replace,
                key,
                type="tertiary",
            )
        ends = {"min": "At least", "max": "At most"}
        if isinstance(rule, Group) and (
            state.setup().universe.ledger or "buy_up_to" in rule.limits
        ):
            ends["buy_up_to"] = "Buy each up to"
        for (end, label), column in zip(ends.items(), st.columns(len(ends)), strict=True):
            with column:
                moved = partial(move, end)
                widgets.number(
                    text.named(label, owner),
                    f"{key} {end}",
                    getattr(rule, end),
                    moved,
                    unit,
                    kind=kind_of(unit, rule.criterion if isinstance(rule, Bound) else None),
                    complain_as=key,
                )
        if isinstance(rule, Group):
            counts = {"min_assets": "Fewest holdings", "max_assets": "Most holdings"}
            for (end, label), column in zip(counts.items(), st.columns(2), strict=True):
                with column:
                    given = (text.named(label, owner), f"{key} {end}", getattr(rule, end))
                    widgets.count(*given, partial(move, end), complain_as=key)
            funds_switch(rule, key, lambda on: change(inside_funds=on or None), owner)
        else:
            for name in type(rule.criterion).model_fields:
                options.option_control(rule.criterion, name, key, owner, change, complain_as=key)
        state.complaint(key)


def funds_switch(group: Group, key: str, change: widgets.Change, owner: str = "") -> None:
    """Only where it makes a difference, and where the limit can do without."""
    universe, named = state.setup().universe.by_name, (group.column, group.value)
    if not (can_count_funds(*named) and funds_add_to(universe, *named)):
        return
    labels = universe.assets.reindex(columns=[SECTOR])[SECTOR]
    if group.inside_funds and label_key(group.value) not in spellings(labels):
        st.caption("This counts what funds hold.")
        return
    state.control(
        st.toggle,
        text.named("Count what funds hold", owner) if owner else "Count what funds hold",
        f"{key} inside funds",
        bool(group.inside_funds),
        change,
        complain_as=key,
        help="Switched off, the limit is on the shares that you hold directly.",
    )


def new_group(column: str, value: str, **limits: float) -> Group:
    """A new limit on a sector or a company counts what funds hold."""
    own_column = column in state.setup().universe.assets
    inside = can_count_funds(column, value) or (column == COMPANY and not own_column)
    return Group.of(column, value, inside_funds=inside or None, **limits)


def groups_on_offer() -> list[tuple[str, str]]:
    """The table's own and the classes, and then the sectors and companies within funds."""
    universe, own = state.setup().universe.by_name, _own_groups()
    contents = contents_of(universe)
    if not contents.funds:
        return own
    named = {sector_named(value) for column, value in own if column == SECTOR}
    held = zip(SECTORS, np.abs(contents.sectors).sum(axis=0), strict=False)
    sectors = [(SECTOR, name) for name, is_held in held if is_held and name not in named]
    if COMPANY in universe.assets:
        return [*own, *sectors]
    # Today's largest, and then those that the funds on offer hold most of.
    x = 1e-3 * contents.is_fund + 1e-9
    x += todays_weights(universe, "A limit") if has_today(universe) else 0
    shares = x @ contents.companies
    largest = [k for k in np.argsort(-shares, kind="stable")[:MOST_COMPANIES] if shares[k] > 0]
    return [*own, *sectors, *((COMPANY, contents.register.all[k].label) for k in largest)]


def _own_groups() -> list[tuple[str, str]]:
    """Pairs of a column and one of its values. The classes come last."""
    universe = state.setup().universe
    table = universe.assets.select_dtypes(exclude="number")
    own = [
        (str(column), str(value))
        for column, values in table.drop(columns=["name", QUOTE_TYPE], errors="ignore").items()
        for value in sorted(written[0] for written in spellings(values).values())[:MOST_GROUPS]
    ]
    present = [kind for kind in CLASS_LABELS if universe.classes.among(kind).any()]
    usable = len(present) > 1 and not universe.classes.fault
    classes = [(CLASS_COLUMN, kind) for kind in present if usable]
    return [*(each for each in own if each not in classes), *classes]


def _group_picker() -> None:
    groups = groups_on_offer()

    def add(index: int | None) -> None:
        if index is not None:
            group = new_group(*groups[index], max=1.0)
            set_constraint("groups", [*state.setup().answers.constraints.groups, group])

    labels = {i: group_label(*each) for i, each in enumerate(groups)}
    placeholder = "Choose a group" if groups else "Add a sector column on the Data page first"
    widgets.choice(
        "Add a group limit", "add group", None, labels, add, index=None, placeholder=placeholder
    )
    own = _own_groups()
    for column, size in Counter(column for column, _ in own).items():
        if 1 < size < min(len(state.setup().universe.names), MOST_GROUPS):
            state.control(
                st.toggle,
                f"At most one holding per {text.plain(lowered(column_label(column)))}",
                f"one per {column}",
                _one_each(column, own) <= set(state.setup().answers.constraints.groups),
                partial(_hold_one_each, _one_each(column, own)),
            )


def _one_each(column: str, groups: list[tuple[str, str]]) -> set[Group]:
    return {Group.of(column, value, max_assets=1) for c, value in groups if c == column}


def _hold_one_each(limits: set[Group], on: bool) -> None:
    others = [each for each in state.setup().answers.constraints.groups if each not in limits]
    chosen = sorted(limits, key=lambda group: str(group.value)) if on else []
    set_constraint("groups", others + chosen)


def _add_bound(written: dict[str, Any]) -> None:
    """A new bound starts at the worst attainable value, where it changes nothing."""
    setup, goal = state.setup(), Goal.from_dict(written | {"sense": "max"})
    low, high = attainable(setup.universe, setup.problem.changed(goals=[goal]))[0]
    slack = (high - low) / 100
    end, value = ("max", high + slack) if goal.criterion.sense == "min" else ("min", low - slack)
    set_constraint(
        "bounds", [*setup.answers.constraints.bounds, written | {end: float(f"{value:.4g}")}]
    )


def set_constraint(name: str, value: Any) -> None:
    rules = state.setup().answers.constraints.changed(**{name: value})
    state.adopt(state.setup().saying(constraints=rules))
