"""The allocation as a file."""

from fuzzyport_core.session.reporting.tables import allocation_csv
from fuzzyport_core.session.state.setup import Setup
from fuzzyport_core.ui.common import widgets


def allocation_download(setup: Setup) -> None:
    solution, universe = setup.solution, setup.universe
    widgets.download(
        "Allocation (CSV)", lambda: allocation_csv(solution, universe), "allocation.csv"
    )
