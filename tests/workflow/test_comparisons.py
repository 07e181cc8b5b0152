"""Studies that could rank methods wrongly."""

import pandas as pd
import pytest

import seemax

from project import SUMMARY, Project

MINE = '''
import numpy as np
from scipy.linalg import eigh

RNG = np.random.default_rng(42)

def trusting(task, target_rate=0):
    """Each subcarrier's best beam, if the estimate were the truth."""
    watts = task.cbs_budget_w / task.subcarriers
    links = (task.channels[k] * np.sqrt(watts / task.noise_w) for k in ("h_cc", "h_ce"))
    one = np.eye(4)
    pairs = [(one + np.outer(h.conj(), h), one + g.conj().T @ g) for h, g in zip(*links)]
    answer = {"p_s": [watts] * 8, "v_s": [eigh(*pair)[1][:, -1] for pair in pairs]}
    return answer | {"history": [0, task.see(answer)]}

def plain(task, jams=False):
    answer = {"p_s": [0.5] * 8, "p_p": [jams * task.pbs_budget_w / 8] * 8}
    return answer | {"history": [0, task.see(answer)]}

def seeded_once(scene):
    return {k: 1e-7 * RNG.normal(size=(*h.shape, 2)) @ [1, 1j] for k, h in scene.fading.items()}
'''
METHODS = {
    "mine": {"function": "mine.py:trusting"},
    "plain": {"function": "mine.py:plain"},
    "searched": {"scheme": "icsi_seem", "set": {"beams": "covariance"}},
    "best": {"scheme": "icsi_seem", "set": {"engine": "global"}},
    "weak": {"scheme": "icsi_seem", "set": {"cbs_power_dbm": 10}},
}
ERRORS = {"sweep": {"ed_csi_error": [0, 0.5]}}
# So near the eavesdropper, and so far from the CU, the PBS is a free jammer.
JAMMING = {"jams": True, "distance_pe_m": 100, "distance_pc_m": 5000, "distance_ce_m": 300}
JAMMING["ed_antennas"] = 1  # With more antennas, it would filter the jamming out.
EXPERIMENTS = {
    "reversed": {"kind": "optimality", "schemes": ["mine", "searched"], **ERRORS},
    "own": {"kind": "optimality", "schemes": ["mine", "plain"]},
    "same": {"kind": "optimality", "schemes": ["plain"]},
    "steps": {"kind": "convergence", "schemes": ["srm", "seem_no_an", "mine", "plain"]},
    "apart": {"kind": "optimality", "schemes": ["best", "weak"]},
    "beside": {"schemes": ["mine", "plain", "best"]},
    "alone": {"schemes": ["mine", "plain"], **ERRORS},
    "lifted": {"schemes": ["plain", "best"], "set": JAMMING},
    "two": {
        "kind": "cdf",
        "set": {"ed_csi_error": 0.5},
        "schemes": ["mine", "searched", "capacity_bound"],
        "plot": "see",
    },
    "target": {"sweep": {"target_rate": [4, 8, 12]}, "schemes": ["mine", "best"], "plot": "outage"},
    "unequal": {"set": {"mine.target_rate": 8}, "schemes": ["mine", "best"], "plot": "outage"},
    "untold": {"schemes": ["mine"], "plot": "outage"},
    "repeats": {"set": {"seeds_per_job": 5}, "channels": "mine.py:seeded_once", "schemes": "equal"},
}


def test_no_comparison_misleads(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    project = Project(
        tmp_path, {"realisations": 10, "methods": METHODS, "experiments": EXPERIMENTS}
    )
    project.run(SUMMARY, *(f"figures/{name}.csv" for name in ("reversed", "own", "steps")))
    summary = pd.read_csv(tmp_path / SUMMARY).set_index(["experiment", "scheme"]).sort_index()

    def drawn(name):
        return pd.read_csv(tmp_path / f"figures/{name}.csv").iloc[-1]

    bound = summary.upper_bound_mean["reversed", "capacity_bound"].iloc[-1]
    reached = bound * (1 - drawn("reversed")[["mine", "searched"]] / 100)
    assert list(reached) == pytest.approx([0.178, 0.254], abs=0.004)
    assert 0 < drawn("own").mine < drawn("own").plain
    assert dict(drawn("steps").filter(like="optimum")) == {
        "seem_no_an_start_grid_optimum": pytest.approx(bound)
    }
    assert drawn("steps").mine < bound
    for name, reference in (("own", "capacity_bound"), ("same", "icsi_seem")):
        assert set(seemax.load(name, folder=tmp_path).query("is_reference").scheme) == {reference}

    assert list(summary.outage["target", "mine"]) == [0, 0.5, 1]
    rates = seemax.load("target", folder=tmp_path).query("scheme == 'best'")
    assert summary.outage["target", "best"].mean() == pytest.approx(
        (rates.secrecy_rate_realised < rates.value).mean()
    )

    notes = " ".join(project.output.split()).split(" - ")
    expected = {
        "mine.py:seeded_once": "scene.rng",
        "beside, target, unequal: mine": "own beams",
        "lifted: plain: 10 of 10": "minimum secrecy rate of 0",
        "repeats": "5 of 10 realisations repeat",
        "two: The expected value trusts the estimate for mine": "error for searched. They realise",
        "reversed: The upper bound": "no method without them can reach it",
        "two: Upper bound": "bounds realised values",
        "steps: SRM": "not the SEE",
        "untold: mine takes target_rate": "is given none",
        "apart": "do not rank them",
        "unequal": "different target rates",
        "The conic engine": "global engine",
    }
    assert len(notes) == 1 + len(expected), notes
    for start, words in expected.items():
        assert any(note.startswith(start) and words in note for note in notes), start
