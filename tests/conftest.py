import os
import subprocess
import sys

# Tests run side by side, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

from seemax.methods.environment import Environment
from seemax.methods.knowledge import know
from seemax.methods.posing import gains_seen, pose, usual_beams
from seemax.model.fading import complete
from seemax.schemes import SCHEMES
from seemax.settings.reading import read_settings, with_file_sizes
from seemax.storage.channel_files import read_channels


@pytest.hookimpl(optionalhook=True)  # Without pytest-xdist, pytest does not know this hook.
def pytest_xdist_setupnodes():
    """Compile each part once and side by side, or every worker would compile them all."""
    parts = (
        "from seemax import engines; engines.load('global')",
        "from seemax.methods.search.budgets import compiled_pass; compiled_pass()",
    )
    for process in [subprocess.Popen([sys.executable, "-c", part]) for part in parts]:
        process.wait()


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no core waits for one at the end."""
    longest = ("test_whole_paper.py", "test_studies.py", "test_manual.py")
    items.sort(key=lambda item: item.path.name not in longest)


@pytest.fixture
def problem_of():
    """The problem that a scheme poses for the first realisation of some channels."""

    def build(channels, scheme="icsi_seem", **typed):
        arrays, sizes = read_channels(channels)[:2]
        settings, row = with_file_sizes(read_settings(typed), sizes, typed), SCHEMES[scheme]
        known = know(
            Environment({k: h[0] for k, h in complete(arrays, 0, [0], sizes).items()}),
            0,
            settings,
            False,
        )
        return pose(
            gains_seen(known, usual_beams(known, row), row), row, settings, settings.power_model
        )

    return build


@pytest.fixture(params=["conic", "global"])
def engine(request):
    return request.param


@pytest.fixture
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
