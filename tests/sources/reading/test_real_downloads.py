import json

import pytest

from fuzzyport_core.cli import main
from tests.support import SHARED_DATA

EXPORTS = SHARED_DATA / "exports"
EXPECTED = (
    json.loads((EXPORTS / "expected.json").read_text("utf-8"))
    if EXPORTS.is_dir()
    else [{"file": "absent"}]
)
KINDS = {"returns_percent": "returns", "rate_percent": "rates"}


@pytest.mark.slow
@pytest.mark.shared_data
@pytest.mark.parametrize("expected", EXPECTED, ids=lambda expected: expected["file"])
def test_inspect_reads_it_as_expected(expected, capfd):
    assert main(["inspect", str(EXPORTS / expected["file"]), "--format", "json"]) == 0
    found = json.loads(capfd.readouterr().out)
    assert found["kind"] == KINDS.get(expected["kind"], expected["kind"])
    assert len(found["series"]) == len(expected["assets"])
    factor = 0.01 if expected["kind"] == "returns_percent" else 1
    for name, want in expected["assets"].items():
        series = found["series"][
            name if len(expected["assets"]) > 1 else next(iter(found["series"]))
        ]
        assert series == {
            "count": want["n"],
            "first_date": want["first_date"],
            "first": pytest.approx(factor * want["first"], rel=1e-12),
            "last_date": want["last_date"],
            "last": pytest.approx(factor * want["last"], rel=1e-12),
        }
    if "NOT adjusted" in expected["note"]:
        assert any("unadjusted split" in note for note in found["notes"])
