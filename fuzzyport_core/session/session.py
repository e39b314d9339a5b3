"""One investor's session."""

from dataclasses import dataclass

from fuzzyport_core.session.setup import Setup


@dataclass
class Session:
    setup: Setup
