"""Tables to read. A short one is plain HTML, which wraps, prints and can be read aloud."""

import html
import re

import pandas as pd
import streamlit as st

#: A longer table gets a grid that scrolls and sorts.
MOST_ROWS = 60
_A_FIGURE = re.compile(r"[-−+]?\d")


def table(frame: pd.DataFrame, about: str) -> None:
    """Without its index. Columns of figures are aligned to the right."""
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


def indexed_table(frame: pd.DataFrame, about: str) -> None:
    table(frame.reset_index(names=" ", allow_duplicates=True), about)


def _mostly_figures(column: pd.Series) -> bool:
    filled = [cell for cell in column if cell]
    return 4 * sum(bool(_A_FIGURE.match(cell)) for cell in filled) >= len(filled)
