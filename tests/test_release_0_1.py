"""What programs and files from seemax 0.1.0 rely on. The numbers come from that release."""

import dataclasses
import inspect

import pytest

import seemax
from seemax.result import SUMMARY_COLUMNS
from seemax.study.config import load_study

import oracle

OLD = oracle.DATA / "format-1"
FIELDS = (
    "status see see_realised secrecy_rate objective upper_bound cbs_power_w pbs_power_w an_share "
    "pu_served_share cu_floor_broken_share pu_floor_broken_share steps seconds message p_p p_s p_z "
    "history"
)
# The SEE of the first realisation of paper.npz, with the conic and with the global engine.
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


@pytest.mark.xdist_group("engines")
@pytest.mark.parametrize("scheme", list(SEE))
def test_numbers(scheme):
    for engine, see in zip(("conic", "global"), SEE[scheme], strict=True):
        [result] = seemax.solve(oracle.DATA / "paper.npz", scheme, engine=engine, realisations=1)
        assert result.see == pytest.approx(see, rel=1e-4)
