"""What programs and files from seemax 0.1.0 rely on. The numbers come from that release."""

import dataclasses
import inspect
import json
import shutil

import h5py
import pytest

import seemax
from seemax import InputError
from seemax.result import SUMMARY_COLUMNS
from seemax.study.config import load_study

import oracle

OLD = oracle.DATA / "format-1"
FIELDS = (
    "status see see_realised secrecy_rate objective upper_bound cbs_power_w pbs_power_w an_share "
    "pu_served_share cu_floor_broken_share pu_floor_broken_share steps seconds message p_p p_s p_z "
    "history"
)
SEE = {
    "icsi_seem": (0.347058304, 0.347019179),
    "scsi_seem": (0.208554061, 0.208724591),
    "srm": (0.342728332, 0.342750848),
    "eem": (0.293091899, 0.292007493),
    "seem_no_an": (0.341913428, 0.341884153),
    "cbs_only": (0.342321600, 0.342318618),
    "pbs_only": (0.242460048, 0.242457333),
    "equal": (0.235031918, 0.235031918),
}

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_format_1_blocks_and_results_match_each_other_and_draw():
    stored = seemax.load(OLD / "solved-2-3.h5")
    assert list(stored.realisation) == [2, 3]
    assert (stored.scheme[0], stored.seed[0], stored.distance_ce_m[0]) == ("scsi_seem", 7, 400)
    assert stored.v_s[0] is None
    assert stored.intercepted_share.isna().all()
    drawn = seemax.draw(realisations=4, seed=7, subcarriers=3, distance_m=400)
    with h5py.File(OLD / "2-3.h5") as file:
        for source in (OLD / "2-3.h5", file, drawn):
            solved = seemax.solve(source, "scsi_seem", distance_m=400)[-2:]
            assert [r.see_realised for r in solved] == pytest.approx(
                list(stored.see_realised), rel=2e-3
            )
            assert solved[1].p_s == pytest.approx(stored.p_s[1], abs=0.02)


def test_an_experiment_that_release_0_1_ran_still_loads(tmp_path):
    files = ["results/solutions/scsi_seem/old-digest/2-3.h5"]
    point = {"scheme": "scsi_seem", "engine": "conic", "value": 40.0, "curve": None, "files": files}
    points = [point | {"is_reference": False, "settings": {"seed": 7}, "from_file": False}]
    experiment = {
        "name": "old",
        "setting": "cbs_power_dbm",
        "curve_setting": None,
        "points": points,
    }
    for path, content in {
        "results/records/results--summary.csv.json": {"order": "abc", "outputs": []},
        ".snakemake/seemax/abc/order.json": {"experiments": [experiment]},
        files[0]: "",
    }.items():
        (tmp_path / path).parent.mkdir(parents=True)
        (tmp_path / path).write_text(json.dumps(content))
    shutil.copy(OLD / "solved-2-3.h5", files[0])
    assert list(seemax.load("old").realisation) == [2, 3]
    mistakes = {"olf": "Did you mean 'old'", OLD / "2-3.h5": "holds no results"}
    for name, message in (mistakes | {OLD / "config.yaml": "not an HDF5 file"}).items():
        with pytest.raises(InputError, match=message):
            seemax.load(name)


def test_public_names():
    assert set(seemax.__all__) >= {"SNAKEFILE", "InputError", "Result", "solve"}
    assert issubclass(seemax.InputError, ValueError)
    assert [field.name for field in dataclasses.fields(seemax.Result)][:19] == FIELDS.split()
    inspect.signature(seemax.solve).bind(channels={}, scheme="eem", axes="IEN", engine="global")


def test_summary_columns_keep_their_places():
    released = (OLD / "summary.csv").read_text().splitlines()[0].split(",")[7:]
    assert list(SUMMARY_COLUMNS[: len(released)]) == released


def test_the_config_gives_the_same_cases():
    study = load_study(OLD / "config.yaml", [], {})
    assert list(study.figures) == ["fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "optimality"]
    assert len({case.folder for case in study.cases}) == 127


@pytest.mark.parametrize("scheme", list(SEE))
def test_numbers(scheme):
    for engine, see in zip(("conic", "global"), SEE[scheme], strict=True):
        [result] = seemax.solve(oracle.DATA / "paper.npz", scheme, engine=engine, realisations=1)
        assert result.see == pytest.approx(see, rel=1e-4)
