"""The editable asset table, and the fuzzy triangles beside their plot."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fuzzyport_core.charts.assets import triangle_chart
from fuzzyport_core.errors import InputError
from fuzzyport_core.forecast import estimates
from fuzzyport_core.market.asset_table import TRIANGLE_PARTS, column_label, standard_column
from fuzzyport_core.market.classes.guess import TYPED
from fuzzyport_core.market.classes.names import CLASS_LABELS
from fuzzyport_core.market.currencies.codes import currency_code
from fuzzyport_core.market.dataset import Edit
from fuzzyport_core.market.estimated import ESTIMATED
from fuzzyport_core.session.edits import data
from fuzzyport_core.ui.common import state, text, widgets
from fuzzyport_core.ui.common.editors import FigureColumn, editor
from fuzzyport_core.ui.common.figures import FigureFormat, Kind

PERCENTS = {
    "expense_ratio": "What a fund costs a year.",
    "expected_return": "Your own view, a year. Leave it empty to use the forecast.",
    "dividend_yield": "A year. Leave it empty to use the last twelve months' dividends.",
    "min_weight": "For this asset, in place of the general limit.",
    "max_weight": "For this asset, in place of the general cap.",
    "min_holding": "If this asset is held at all, in place of the general least holding.",
    "current_weight": "For the turnover goal, in place of an account's weights.",
}
OFFERED = ["sector", "currency", *PERCENTS, "beta", "market_weight", "fixed_cost"]
TRIANGLE_COLUMNS = [
    f"{subject}_{part}" for subject in ("return", "dividend") for part in TRIANGLE_PARTS
]
SUBJECTS = {"return": "Return", "dividend": "Dividend yield"}
#: Columns of the editor alone. A header is never read with a space before it.
_CLASS, _SOURCE, _MIX_SOURCE = " class", " source", " mix source"
_STOCKS = "stock_share"
_STOCKS_HELP = "With what a fund holds counted. Type your own figure, or clear it to go back."
_CURRENCY_HELP = "Of its history, such as USD, or GBX for pence. It is converted to yours."
MOST_TRIANGLES = 30
KINDS: dict[str, Kind] = {"beta": "ratio", "last_price": "price", "fixed_cost": "price"}


def asset_table() -> None:
    universe = state.setup().universe
    elsewhere = [*TRIANGLE_COLUMNS, *(("shares", "last_price") if universe.ledger else ())]
    table = universe.assets.drop(columns=[*elsewhere, ESTIMATED], errors="ignore")
    classes = universe.classes
    if classes.column in table and table[classes.column].dropna().isin(list(CLASS_LABELS)).all():
        table = table.drop(columns=classes.column)
    columns = [*table.filter(["name"]), _CLASS, _SOURCE, _STOCKS, _MIX_SOURCE, *OFFERED, *table]
    table = table.reindex(columns=list(dict.fromkeys(columns)))
    table[_CLASS] = classes.table["class"].map(CLASS_LABELS)
    table[_SOURCE] = [_guessed(source) for source in classes.table["source"]]
    table[_STOCKS] = (100 * classes.mix["stocks"]).round(1)
    table[_MIX_SOURCE] = classes.mix_source
    table["currency"] = table["currency"].astype("str")
    config: dict[str, Any] = {
        _MIX_SOURCE: st.column_config.TextColumn("Share known from", disabled=True),
        "currency": st.column_config.TextColumn("Currency", help=_CURRENCY_HELP),
        "_index": st.column_config.TextColumn("Asset", disabled=True),
        _CLASS: st.column_config.SelectboxColumn("Class", options=list(CLASS_LABELS.values())),
        _SOURCE: st.column_config.TextColumn("Class guessed from", disabled=True),
    }
    figures = {_STOCKS: FigureColumn("In stocks (%)", FigureFormat("percent"), 0, _STOCKS_HELP)}
    for name in table.columns.drop([_CLASS, _SOURCE, _STOCKS, _MIX_SOURCE, "currency"]):
        numbers = pd.to_numeric(table[name], errors="coerce").astype(float)
        if name in ("name", "sector") or (numbers.isna() & table[name].notna()).any():
            table[name] = table[name].astype("str")
            config[name] = st.column_config.TextColumn(column_label(name))
        elif name in PERCENTS:
            table[name] = 100 * numbers
            label = f"{column_label(name)} (%)"
            figures[name] = FigureColumn(label, FigureFormat("percent"), 2, PERCENTS[name])
        else:
            table[name] = numbers
            figures[name] = FigureColumn(column_label(name), FigureFormat(KINDS.get(name, "any")))

    def change(cells: list[tuple[str, str, Any]]) -> None:
        edits = []
        for asset, column, value in cells:
            in_percent = column in (*PERCENTS, _STOCKS) and isinstance(value, int | float)
            stored = value / 100 if in_percent else None if value == "" else value
            if column == "currency" and stored:
                stored = currency_code(stored)
            if column == _CLASS:
                keys = {label: key for key, label in CLASS_LABELS.items()}
                edits.append(Edit(asset=asset, column=classes.column, value=keys.get(value)))
            else:
                edits.append(Edit(asset=asset, column=column, value=stored))
        state.adopt(data.editing(state.setup(), edits))

    st.caption("Double-click a cell to change it. Where a cell is empty, the history is used.")
    editor(table, "asset table", change, figures, config, height=_height(len(table)))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        label = "Add a column of figures, to use as a goal or a bound"
        state.control(
            st.text_input,
            label,
            "new column",
            "",
            _add_column,
            "assets",
            placeholder="ESG score",
            width=420,
        )
        _renamer()
    state.complaint("assets")


def _guessed(source: str) -> str:
    return "" if source == TYPED else source


def _renamer() -> None:
    def rename() -> None:
        renamed = data.renaming(
            state.setup(), st.session_state["old name"], st.session_state["new name"]
        )
        state.say(renamed)
        st.session_state["rename"] = False

    popover = st.popover("Rename an asset", key="rename", on_change="rerun", icon=":material/edit:")
    if popover.open:
        with popover, st.form("rename form", border=False, width=320):
            st.selectbox("Asset to rename", state.setup().dataset.names, key="old name")
            st.text_input("New name", max_chars=80, key="new name")
            st.form_submit_button("Rename it", on_click=state.attempt, args=("assets", rename))


def _add_column(header: str) -> None:
    setup, column = state.setup(), standard_column(header)
    if column in setup.universe.assets:
        raise InputError(f"There is already a column {header}. Choose another name.")
    if column:
        state.adopt(data.editing(setup, [Edit(asset=setup.universe.names[0], column=column)]))


def triangles_apply() -> bool:
    """Whether the problem uses them, or they are all that the data could offer it."""
    setup = state.setup()
    rules = setup.problem.constraints
    measures = (each.criterion for each in (*setup.problem.goals, *rules.bounds))
    fuzzy = any("delta" in dict(criterion) for criterion in measures)
    return fuzzy or bool(rules.min_return_to_variance) or setup.universe.returns is None


def triangles() -> None:
    setup = state.setup()
    st.caption(
        "The fuzzy random model sees each forecast as a triangle from low to high, whose peak is "
        "itself uncertain. The figures start from history. Change any, or clear one to go back."
    )
    subject = st.segmented_control(
        "Triangles of",
        list(SUBJECTS),
        default="return",
        required=True,
        format_func=SUBJECTS.__getitem__,
    )
    names, found = setup.universe.names, None
    try:
        found = estimates.triangles(setup.universe, subject)
        parts = [found.low, found.mean, np.sqrt(found.variance), found.high]
        table = 100 * pd.DataFrame(dict(zip(TRIANGLE_PARTS, parts, strict=True)), index=names)
    except InputError as error:
        text.error(error)
        typed = setup.universe.assets.reindex(
            columns=[f"{subject}_{part}" for part in TRIANGLE_PARTS]
        )
        table = typed.apply(pd.to_numeric, errors="coerce").set_axis(list(TRIANGLE_PARTS), axis=1)
        table = 100 * table.assign(variance=np.sqrt(table["variance"].clip(lower=0)))

    def change(cells: list[tuple[str, str, Any]]) -> None:
        edits = (
            Edit(
                asset=asset,
                column=f"{subject}_{part}",
                value=None if value is None else (value / 100) ** (2 if part == "variance" else 1),
            )
            for asset, part, value in cells
        )
        edited = data.editing(state.setup(), edits)
        if found:
            estimates.triangles(edited.universe, subject)
        state.adopt(edited)

    labels = zip(TRIANGLE_PARTS, ("Low", "Peak", "Peak's uncertainty ±", "High"), strict=True)
    config: dict[str, Any] = {"_index": st.column_config.TextColumn("Asset", disabled=True)}
    figures = {
        part: FigureColumn(
            f"{label} (%)", FigureFormat("percent", 0 if part == "variance" else None), 2
        )
        for part, label in labels
    }
    left, right = widgets.side_by_side("triangles")
    with left:
        editor(table, f"{subject} triangles", change, figures, config, height=_height(len(table)))
    if found:
        with right:
            shown = list(names[:MOST_TRIANGLES])
            if len(names) > MOST_TRIANGLES:
                shown = st.multiselect("Plot", names, shown[:15], max_selections=MOST_TRIANGLES)
            plot = triangle_chart(found, names, shown, setup.colours, SUBJECTS[subject])
            widgets.chart(plot, "triangles", "Each asset's triangle")


def _height(rows: int) -> int:
    return 33 * (min(rows, 20) + 1) + 3
