import pandas as pd

from fuzzyport_core.charts.portfolio import paired_bars


def test_long_names_that_begin_alike_are_cut_where_they_differ():
    labels = {
        "Index Fund Total Stock Market": "…Stock Mar…",
        "Index Fund Total Bond Market": "…Bond Mark…",
        "Government_bonds_2030": "…onds_2030",
        "Government_bonds_2040": "…onds_2040",
        "Listed property": "Listed pro…",
        "Gold": "Gold",
    }
    chart = paired_bars(pd.DataFrame(0.1, list(labels), ["Today", "Proposed"]))
    assert list(chart.layout.yaxis.ticktext) == list(labels.values())
