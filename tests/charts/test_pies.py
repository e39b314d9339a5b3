import numpy as np
import pandas as pd
import pytest

from fuzzyport_core.charts.portfolio import pies
from fuzzyport_core.charts.style import Colours


@pytest.mark.parametrize(("count", "evenness"), [(18, 50), (30, 3), (60, 0.3), (457, 1)])
def test_other_never_leads_the_pie(count, evenness):
    weights = pd.Series(np.random.default_rng(0).dirichlet(np.full(count, evenness))).rename(str)
    classes = pd.Series("stock", weights.index)
    (pie,) = pies(weights.to_frame("Proposed"), classes, Colours(weights.index), 380).data
    assert max(pie.values) == weights.max() and sum(pie.values) == pytest.approx(1)
    assert sum(map(bool, pie.text)) <= 50
