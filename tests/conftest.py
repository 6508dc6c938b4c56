import os
import shutil
import tempfile
from pathlib import Path

import pytest
from commands import ROOT
from hypothesis import HealthCheck, Phase, settings

# Many tests start qpref, which takes twice as long where bytecode may not be written beside the source.
if os.environ.pop("PYTHONDONTWRITEBYTECODE", None):
    os.environ["PYTHONPYCACHEPREFIX"] = str(Path(tempfile.gettempdir(), "qpref-test-bytecode"))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=3000)
settings.register_profile("unshrunk", settings.get_profile("seeded"), phases=[Phase.explicit, Phase.generate])
settings.load_profile("seeded")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder with a copy of the example instances."""
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    return tmp_path
