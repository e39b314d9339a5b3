import importlib.metadata
import json
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from fuzzyport_core import Session, __version__, report
from fuzzyport_core.cli import main
from tests.support import ROOT, problem


def test_the_package_has_ranges_and_the_lock_is_complete_and_within_them():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    locked = map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
    versions = {canonicalize_name(each.name): str(each.specifier)[2:] for each in locked}
    for direct in map(Requirement, project["dependencies"]):
        assert "==" not in str(direct.specifier) and versions[direct.name] in direct.specifier
        for needed in map(Requirement, importlib.metadata.requires(direct.name) or ()):
            if not needed.marker or needed.marker.evaluate({"extra": ""}):
                assert canonicalize_name(needed.name) in versions


def test_the_command_the_report_and_the_session_file_give_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"fuzzyport {__version__}\n"
    session = Session.start(problem("return", "variance"), example="islam")
    assert json.loads(session.to_json())["written_by"] == __version__
    assert f"Made with FuzzyPort {__version__} " in report(session)


def test_the_login_needs_no_fallback_to_httpx():
    without = "import sys; sys.modules['httpx'] = None; "
    check = without + "import authlib.integrations.starlette_client"
    subprocess.run([sys.executable, "-c", check], check=True)
    assert "\nhttpx2==" in (ROOT / "requirements.txt").read_text()
