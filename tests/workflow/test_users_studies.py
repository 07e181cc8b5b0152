"""Studies with several users or antennas, as a user runs them."""

import numpy as np
import pandas as pd
import pytest

import seemax

from project import SUMMARY, Project

SMALL = {"realisations": 2, "subcarriers": 2, "distance_m": 300}
MINE = """
def allocate(task):
    return {"w_s": task.beams["v_s"], "history": [0.1, task.see({"w_s": task.beams["v_s"]})]}

def weakest(trial):
    answer = {name: getattr(trial.result, name) for name in "p_p p_s p_z v_p v_s v_z".split()}
    rates = trial.task.secrecy_rates(answer)[1].reshape(trial.task.subcarriers, -1)
    return rates.clip(0).sum(axis=0).min()
"""


def test_a_sweep_a_file_a_measure_and_a_history(tmp_path):
    channels = seemax.draw(**SMALL, cognitive_users=2, cu_antennas=2)
    np.savez(tmp_path / "rows.npz", **channels)
    (tmp_path / "mine.py").write_text(MINE)
    experiments = {
        "swept": {
            "sweep": {"cognitive_users": [1, 2]},
            "schemes": ["icsi_seem", "equal", "mine"],
            "plot": ["see", "least_user_rate"],
        },
        "filed": {"channels": "rows.npz", "sweep": {"cognitive_users": [1, 2]}, "schemes": ["srm"]},
        "steps": {"kind": "convergence", "set": {"cu_antennas": 2}, "schemes": ["mine"]},
    }
    functions = {
        "methods": {"mine": {"function": "mine.py:allocate"}},
        "measures": {"weakest": {"function": "mine.py:weakest"}},
    }
    project = Project(tmp_path, SMALL | functions | {"experiments": experiments})
    project.run()

    swept = seemax.load("swept", folder=tmp_path)
    assert list(swept.least_user_rate) == pytest.approx(list(swept.weakest))
    searched = swept.query("scheme == 'icsi_seem' and cognitive_users == 2")
    two = SMALL | {"cognitive_users": 2}
    assert list(searched.see) == [r.see for r in seemax.solve(seemax.draw(**two), **two)]
    assert (set(searched.engine), set(searched.beams)) == ({"search"}, {"covariance"})
    filed = seemax.load("filed", folder=tmp_path)
    assert list(filed.cu_antennas) == [4, 4, 2, 2]
    expected = seemax.solve(channels, "srm", cognitive_users=2)
    assert list(filed.secrecy_rate[2:]) == [result.secrecy_rate for result in expected]

    page = project.read("results/tables.html").decode()
    assert "set beams: covariance" in project.output
    assert "Their distance from the optimum is not known" in page
    assert "The local search" in page
    assert "Optimal powers" not in page
    assert pd.read_csv(tmp_path / SUMMARY).least_user_rate_mean.notna().all()


@pytest.mark.parametrize(
    ("experiment", "words"),
    [
        ({"schemes": ["icsi_seem", "capacity_bound"]}, "capacity_bound needs one cognitive user"),
        ({"schemes": ["eem"]}, "one of icsi_seem, scsi_seem, srm, seem_no_an and equal"),
        ({"schemes": ["icsi_seem"], "kind": "optimality"}, "baseline: icsi_seem"),
        ({"schemes": ["icsi_seem"], "kind": "convergence"}, "List only your own methods"),
        ({"schemes": ["equal"], "set": {"cu_antennas": 40}}, "the size limit is 64"),
    ],
)
def test_what_cannot_run_is_refused_before_any_job(tmp_path, experiment, words):
    swept = experiment | {"curves": {"cognitive_users": [1, 2]}}
    project = Project(tmp_path, SMALL | {"experiments": {"a": swept}})
    assert words in project.seemax("run", succeeds=False)
    assert not (tmp_path / "results/solutions").exists()
