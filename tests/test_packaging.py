import importlib.metadata
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support import ROOT


def test_the_package_has_ranges_and_the_lock_is_complete_and_within_them():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    locked = map(Requirement, (ROOT / "requirements.txt").read_text().splitlines())
    versions = {canonicalize_name(each.name): str(each.specifier)[2:] for each in locked}
    for direct in map(Requirement, project["dependencies"]):
        assert "==" not in str(direct.specifier) and versions[direct.name] in direct.specifier
        for needed in map(Requirement, importlib.metadata.requires(direct.name) or ()):
            if not needed.marker or needed.marker.evaluate({"extra": ""}):
                assert canonicalize_name(needed.name) in versions
