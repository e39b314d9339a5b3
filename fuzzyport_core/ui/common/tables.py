"""Tables to read. A short one is plain HTML, which wraps, prints and can be read aloud."""

import html
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
import streamlit as st

from fuzzyport_core.session.reporting.csv_text import shown_as_csv
from fuzzyport_core.ui.common import text, widgets

#: A longer table gets a grid that scrolls and sorts.
MOST_ROWS = 60
#: The key of the number of tables that this run has drawn, which tells their buttons apart.
COUNT = "tables drawn"
_A_FIGURE = re.compile(r"[-−+]?\d")


def table(frame: pd.DataFrame, about: str) -> None:
    """Without its index."""
    with downloadable(frame, about):
        _draw(frame, about)


def indexed_table(frame: pd.DataFrame, about: str) -> None:
    table(frame.reset_index(names=" ", allow_duplicates=True), about)


def percent_table(frame: pd.DataFrame, about: str, **options: Any) -> None:
    """A table whose numeric columns are fractions, which they stay in its file."""
    numeric = frame.select_dtypes("number").columns
    shown = frame.assign(**{name: 100 * frame[name] for name in numeric})
    config = {name: st.column_config.NumberColumn(format="%.1f%%") for name in numeric}
    with downloadable(frame.reset_index(allow_duplicates=True), about):
        st.dataframe(shown, column_config=config, placeholder="", **options)


@contextmanager
def downloadable(frame: pd.DataFrame, about: str) -> Iterator[None]:
    """Around a table, to give it a CSV file."""
    number = st.session_state[COUNT] = st.session_state.get(COUNT, 0) + 1
    with st.container(key=f"table-{number}", gap=None, horizontal_alignment="right"):
        yield
        widgets.download(
            text.named("CSV", about),
            lambda: shown_as_csv(frame),
            f"{text.file_name(about)}.csv",
            key=f"csv {number}",
            type="tertiary",
        )


def _draw(frame: pd.DataFrame, about: str) -> None:
    """Columns of figures are aligned to the right."""
    cells = frame.fillna("").astype(str)
    figures = [
        k > 0
        and any(map(_A_FIGURE.match, cells.iloc[:MOST_ROWS, k]))
        and _mostly_figures(cells.iloc[:, k])
        for k in range(cells.shape[1])
    ]
    if len(frame) > MOST_ROWS:
        right = st.column_config.TextColumn(alignment="right")
        config = {str(name): right for name in frame.columns[figures]}
        st.dataframe(cells, hide_index=True, height=600, column_config=config)
        return

    def row(values: list[str], header: bool) -> str:
        tags = [
            "th" if value.strip() and (header or k == 0) else "td" for k, value in enumerate(values)
        ]
        return "<tr>{}</tr>".format(
            "".join(
                f"<{tag}{' class=figure' if figure else ''}>{html.escape(value)}</{tag}>"
                for tag, value, figure in zip(tags, values, figures, strict=True)
            )
        )

    head = row([str(name) for name in frame.columns], header=True)
    body = "".join(row(values, header=False) for values in cells.to_numpy().tolist())
    st.html(
        f'<div class="plain-table" tabindex="0" role="group" aria-label="{html.escape(about)}">'
        f"<table><thead>{head}</thead><tbody>{body}</tbody></table></div>"
    )


def _mostly_figures(column: pd.Series) -> bool:
    filled = [cell for cell in column if cell]
    return 4 * sum(bool(_A_FIGURE.match(cell)) for cell in filled) >= len(filled)
