"""Print the table in docs/evidence.md: every preset walked forward on the sample."""

from fuzzyport_core import backtest, load_universe, preset
from fuzzyport_core.analysis.evidence.backtest import TRACK_LABELS
from fuzzyport_core.market.statistics import FIGURE_LABELS
from fuzzyport_core.model.presets import PRESETS
from fuzzyport_core.session.answers.data import STARTING_CASH_RATE
from fuzzyport_core.session.reporting.tables import performance_table

SHOWN = [
    FIGURE_LABELS[name] for name in ("compound_return", "volatility", "max_drawdown", "turnover")
]

if __name__ == "__main__":
    print(f"| Portfolio | {' | '.join(SHOWN)} |\n|---|{'---:|' * len(SHOWN)}")
    for name, model in PRESETS.items():
        universe = load_universe(
            sample=True, risk_free_rate=STARTING_CASH_RATE if model.wants_cash else None
        )
        table = performance_table(backtest(universe, preset(name, universe), 756, 63).summary)[
            SHOWN
        ]
        print(f"| {model.label} | {' | '.join(table.T['portfolio'])} |")
    for track, figures in table.drop("portfolio").iterrows():
        print(f"| *{TRACK_LABELS[str(track)]}* | {' | '.join(figures)} |")
