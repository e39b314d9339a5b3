"""What the forecast `rates` does unasked."""

from fuzzyport_core._text import listed
from fuzzyport_core.notes.note import Names, Wordings, advice, info


@info
def leverage_not_bought(assets: Names) -> Wordings:
    return advice(
        f"Leveraged and inverse funds are not bought unless you ask: {listed(assets)}.",
        "To allow one, give it a greatest weight of its own in the asset table.",
        "To allow one, give it a max_weight of its own in the asset table.",
    )
