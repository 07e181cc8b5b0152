"""Figures that could be misread, and the kinds of figure, through the whole pipeline."""

import numpy as np
import pandas as pd
import pytest

import seemax

from project import SUMMARY, Project, copy_of_the_source

MINE = '''
import pandas as pd

def exact(task, target_rate):
    """Zero forcing, with exactly the power that gives the target."""
    h, g = task.channels["h_cc"][0], task.channels["h_ce"][0, 0]
    beam = h.conj() - g.conj() * (g @ h.conj()) / (g @ g.conj())
    gain = abs(h @ beam) ** 2 / (beam.conj() @ beam).real / task.noise_w
    return {"p_s": [(2**target_rate - 1) / gain], "v_s": [beam]}

def best_rate(task):
    best = task.optimise("srm")
    return best | {"history": [0, task.secrecy_rates(best)[1].sum()]}

def powers(trial):
    return None if trial.result.p_s is None else pd.Series(trial.result.p_s)

def sparse(trial):
    return {trial.task.realisation % 2: trial.task.realisation, 0.5: 1}
'''
RATE = {"plot": "secrecy_rate", "schemes": ["best_rate", "srm"]}
SEARCHED = {"beams": "secrecy", "cbs_power_dbm": 50}
CONFIG = {
    "realisations": 10,
    "seeds_per_job": 6,
    "primary_network": False,
    "subcarriers": 1,
    "ed_antennas": 1,
    "engine": "global",
    "methods": {
        "exact": {"function": "mine.py:exact", "options": {"target_rate": 1}},
        "best_rate": "mine.py:best_rate",
    },
    "measures": {"powers": "mine.py:powers", "sparse": "mine.py:sparse"},
    "experiments": {
        "on_target": {"set": {"cbs_power_dbm": 60}, "schemes": "exact", "plot": "outage"},
        "survivors": {
            "set": {"beams": "secrecy", "cu_min_rate": 3.5},
            "schemes": "icsi_seem",
            "plot": ["cbs_power_w", "infeasible_share"],
        },
        "to_the_bound": {"kind": "optimality", "set": SEARCHED, **RATE},
        "to_the_optimum": {"kind": "optimality", **RATE},
        "steps": {"kind": "convergence", **RATE},
        "ragged": {"kind": "profile", "schemes": "equal", "plot": "sparse"},
        "sizes": {
            "kind": "profile",
            "sweep": {"subcarriers": [1, 2]},
            "schemes": "seem_no_an",
            "plot": "powers",
        },
    },
}


def test_each_figure_says_what_holds(tmp_path):
    (tmp_path / "mine.py").write_text(MINE)
    project = Project(tmp_path, CONFIG)
    project.run()
    drawn = {name: pd.read_csv(tmp_path / f"figures/{name}.csv") for name in CONFIG["experiments"]}
    notes = " ".join(project.output.split())

    assert list(drawn["on_target"].exact) == [0]
    assert list(drawn["survivors"].icsi_seem_infeasible_share) == [0.6]
    assert "the mean is over the 4 feasible of 10 realisations" in notes
    for name in ("to_the_bound", "to_the_optimum"):
        assert drawn[name][["best_rate", "srm"]].iloc[0].between(0, 1).all()
    last = drawn["steps"].iloc[-1]
    assert last.best_rate == pytest.approx(last.srm_start_grid_optimum, rel=1e-3)
    assert "own report" not in notes

    assert drawn["ragged"][["position", "equal"]].values.tolist() == [[0, 4], [0.5, 1], [1, 5]]
    assert "as few as 5 of 10 for Equal allocation at 0 and 1" in notes
    rows = seemax.load("sizes", folder=tmp_path, columns=["powers", "p_s"])
    assert all(np.array_equal(row.powers, row.p_s) for row in rows.itertuples())
    assert list(drawn["sizes"].seem_no_an_subcarriers_1.isna()) == [False, True]
    # Where each Series has one entry, the measure is a number.
    summary = pd.read_csv(tmp_path / SUMMARY).set_index("experiment")
    assert summary.powers_mean["on_target"] == pytest.approx(summary.cbs_power_w_mean["on_target"])
    assert summary.powers_mean["sizes"].isna().all()
    assert "sparse_mean" not in summary


WORST_CASE = """
from seemax.kinds import Kind


class WorstCase(Kind):
    def subject(self, experiment):
        return "The least SEE"

    def chart(self, results):
        from seemax.analysis.averages import Average
        from seemax.analysis.figures import charts, curves

        least = curves.along_the_sweep(results, lambda p: Average(results.values(p, "see").min()))
        panel = charts.Panel("least", "Least SEE", curves.centred(least))
        return charts.Chart(results, curves.swept_axis(results.experiment), [panel])
"""


def test_a_new_kind_is_one_file(tmp_path):
    source = copy_of_the_source(tmp_path / "copy")
    (source / "seemax/kinds/worst_case.py").write_text(WORST_CASE)
    experiment = {"kind": "worst_case", "schemes": "equal", "formats": "tex"}
    config = {"realisations": 3, "experiments": {"a": experiment}}
    project = Project(tmp_path / "run", config, PYTHONPATH=str(source))
    assert {"figures/a.pdf", "figures/a.tex"} <= project.run()
    least = seemax.load("a", folder=project.folder).see.min()
    assert list(pd.read_csv(project.folder / "figures/a.csv").equal) == [pytest.approx(least)]
    assert b"The least SEE." in project.read("results/tables.html")
