"""Every kind of file that is read, damaged at random."""

import io
import json
import random
import re
import tempfile
import zipfile
from pathlib import Path

from fuzzyport_core import Problem, Session, load_universe
from fuzzyport_core.sources.inspection import inspection
from fuzzyport_core.sources.read import File, read_file
from tests.support import FAULTS, POSITIONS, ROOT

STORED = sorted((ROOT / "tests" / "fixtures").glob("*.json"))
TABLES = [
    POSITIONS,
    *(FAULTS.parent / "silent" / name for name in ("600998.csv", "cut_positions.xls")),
    *(p for p in sorted(FAULTS.iterdir()) if p.suffix != ".json" and p.stat().st_size < 60_000),
]
ODD_CELLS = [
    *("", " ", "-", "0", "-0", "nan", "inf", "-inf", "1e308", "1e-320", "1e999", "9" * 400),
    *("(1)", "1,2,3", "1.2.3", "５", "²", "٣", "1 000", "5%", "%", "$", "€5", "1/0", "=A1", "TRUE"),
    *("0000-00-00", "9999-12-31", "0001-01-01", "2024-02-30", "2024-01-01T25:61Z", "1.1.1"),
    *("2024-01-01T23:00:00+99:00", "20240101", "1700000000000", "Jan", "Date", "Close", "Symbol"),
    *("Total", "Cash", "Quantity", "USD", "GBp", '"', "\x00", "\ufeff", "<td>", "&#0;", "\n", ";"),
]
ODD_VALUES = [None, True, 0, -1, 1e308, 10**400, "", "x", "2024-13-01", [], [[]], [None], {}]
_CELL = re.compile(rb'[^,;\t\r\n<>"]+')


def attempt(seed):
    rng = random.Random(seed)
    if rng.random() < 0.12:
        path = rng.choice(STORED)
        content = json.dumps(_with_odd_value(json.loads(path.read_bytes()), rng))
        if "problem" in path.name:
            return Problem.from_json(content)
        return Session.from_json(content).setup.universe
    path = rng.choice(TABLES)
    content = path.read_bytes()
    content = _in_archive(content, rng) if content[:2] == b"PK" else _damaged(content, rng)
    reading = read_file(File(path.name, content))
    json.dumps(inspection([reading]).to_dict(), allow_nan=False)
    with tempfile.TemporaryDirectory() as folder:
        (copy := Path(folder, path.name)).write_bytes(content)
        if reading.kind in ("prices", "returns", "assets"):
            return load_universe(**{reading.kind: copy})
        kind = "holdings" if reading.kind == "positions" else reading.kind
        return load_universe(prices=FAULTS / "prices.csv", **{kind: copy})


def _damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        lines, at = content.split(b"\n"), rng.randrange(len(content) + 1)
        row = min(rng.randrange(len(lines)), rng.randrange(len(lines)))
        odd, cells = rng.choice(ODD_CELLS).encode(), list(_CELL.finditer(content))
        match rng.randrange(10):
            case 0:
                content = content[:at]
            case 1:
                content = content[:at] + rng.randbytes(rng.randint(1, 4)) + content[at + 1 :]
            case 2:
                content = b"\n".join(lines[:row] + lines[row + rng.randint(1, 3) :])
            case 3:
                content = b"\n".join([*lines[:row], rng.choice(lines), *lines[row:]])
            case 4:
                content = content.replace(
                    *rng.sample([b",", b";", b".", b"\t", b"-", b'"', b" "], 2)
                )
            case 5:
                column = rng.randrange(6)
                rows = (line.split(b",") for line in lines[row:])
                changed = (b",".join([*r[:column], odd, *r[column + 1 :]]) for r in rows)
                content = b"\n".join([*lines[:row], *changed])
            case _ if cells:
                cell = rng.choice(cells[: rng.choice([12, 60, len(cells)])])
                content = content[: cell.start()] + odd + content[cell.end() :]
    return content


def _in_archive(content, rng):
    if rng.random() < 0.1:
        return _damaged(content, rng)
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w") as new,
    ):
        chosen = rng.choice([name for name in old.namelist() if name.startswith("xl/")])
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, _damaged(part, rng) if name == chosen else part)
    return out.getvalue()


def _with_odd_value(node, rng):
    if not node or not isinstance(node, dict | list) or rng.random() < 0.1:
        return rng.choice(ODD_VALUES)
    key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if rng.random() < 0.1:
        del node[key]
    else:
        node[key] = _with_odd_value(node[key], rng)
    return node
