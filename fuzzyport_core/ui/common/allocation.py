"""The allocation, and all the rounds, as files."""

from fuzzyport_core.session.reporting.rounds_table import rounds_csv
from fuzzyport_core.session.reporting.tables import allocation_csv
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import state, widgets


def allocation_download(setup: Setup) -> None:
    solution, universe = setup.solution, setup.universe
    widgets.download(
        "Allocation (CSV)", lambda: allocation_csv(solution, universe), "allocation.csv"
    )


def rounds_download() -> None:
    if rounds := state.session().rounds:
        widgets.download("All rounds (CSV)", lambda: rounds_csv(rounds), "rounds.csv")
