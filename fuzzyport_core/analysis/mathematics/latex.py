"""The mathematics as LaTeX that both KaTeX and a document with amsmath can set."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator

import pandas as pd

from fuzzyport_core.analysis.mathematics.programme import mathematics
from fuzzyport_core.analysis.mathematics.sections import Mathematics
from fuzzyport_core.criteria.notation import figure
from fuzzyport_core.market.universe import Universe
from fuzzyport_core.model.problem import Problem
from fuzzyport_core.solving.solve import solve

#: Neither words nor tables break inside mathematics, so they are cut to fit a page.
LINE_LENGTH, TABLE_ROWS, TABLE_COLUMNS = 88, 20, 4
_ESCAPES = str.maketrans(
    {sign: rf"\{sign}" for sign in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "−": "$-$"}
    | {"δ": r"$\delta$", "ρ": r"$\rho$", "τ": r"$\tau$", "μ": r"$\mu$", "×": r"$\times$"}
)
_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\begin{document}
"""


def formulation(universe: Universe, problem: Problem) -> str:
    r"""The programme that is solved for `problem` on `universe`, as LaTeX text.

    It has each criterion and membership function, the constraints, the method, the figures per
    asset and the references. The problem is solved to put its levels in figures, so this raises
    what `solve` raises. The text is one `align*` environment, for KaTeX or for a document with
    amsmath, where `\allowdisplaybreaks` lets it run over several pages.

    >>> r"f_{1} = \sum_i r_i x_i" in formulation(universe, problem)
    True
    """
    return as_latex(mathematics(universe, problem, solve(universe, problem)))


def as_latex(stated: Mathematics) -> str:
    rows = " \\\\\n".join(f"& {row}" for row in _rows(stated))
    return f"\\begin{{align*}}\n{rows}\n\\end{{align*}}\n"


def as_document(stated: Mathematics) -> str:
    return f"{_PREAMBLE}{as_latex(stated)}\\end{{document}}\n"


def _rows(stated: Mathematics) -> Iterator[str]:
    for section in stated.sections:
        yield from _words(section.title, "textbf")
        yield from _words(section.remark)
        for entry in section.entries:
            yield from _words(entry.label, "textit")
            yield from (rf"\quad {formula}" for formula in entry.formulas)
            for symbol in entry.symbols:
                # A short meaning fits beside its symbol.
                meaning = _words(symbol.meaning, length=LINE_LENGTH - 16)
                beside = (
                    meaning.pop(0) if len(symbol.latex) < 14 or len(symbol.meaning) < 42 else ""
                )
                yield rf"\qquad {symbol.latex} \quad {beside}"
                yield from (rf"\qquad \qquad {line}" for line in meaning)
            yield from (rf"\quad {line}" for line in _words(entry.remark))
        for point in section.points:
            yield from _item(point)
        yield ""
    yield from _words("The figures per asset", "textbf")
    yield from _tables(stated.figures)
    yield from _words("References", "textbf")
    for reference in stated.references:
        yield from _item(reference)


def _item(words: str) -> Iterator[str]:
    for k, line in enumerate(_words(words)):
        yield (r"\quad " if k else r"\bullet \; ") + line


def _words(words: str, style: str = "text", length: int = LINE_LENGTH) -> list[str]:
    return [_text(line, style) for line in textwrap.wrap(words, length, break_on_hyphens=False)]


def _text(words: object, style: str = "text") -> str:
    printable = "".join(each if each.isprintable() else " " for each in str(words))
    # KaTeX refuses a combining mark that it does not know.
    composed = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFC", printable))
    return rf"\{style}{{{composed.translate(_ESCAPES)}}}"


def _tables(figures: pd.DataFrame) -> Iterator[str]:
    for left in range(0, figures.shape[1], TABLE_COLUMNS):
        for top in range(0, len(figures), TABLE_ROWS):
            part = figures.iloc[top : top + TABLE_ROWS, left : left + TABLE_COLUMNS]
            rows = [[_text("Asset"), *map(_text, part.columns)]] + [
                [_text(name), *("" if pd.isna(each) else figure(each) for each in row)]
                for name, row in part.iterrows()
            ]
            body = " \\\\\n  ".join(" & ".join(row) for row in rows)
            yield rf"\begin{{array}}{{l{'r' * part.shape[1]}}} {body} \end{{array}}"
