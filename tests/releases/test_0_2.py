"""What programs and files from seemax 0.2.0 rely on. The numbers come from that release."""

import dataclasses
import inspect
import pickle

import numpy as np
import pytest

import seemax
from seemax.cli import main
from seemax.result import SUMMARY_COLUMNS

import oracle

OLD = oracle.DATA / "format-2"
AS_DRAWN = {"cbs_power_dbm": 20, "seed": 7}
TASK = (
    "realisation channels beams gains noise_w subcarriers pbs_budget_w cbs_budget_w settings rng "
    "see secrecy_rates"
)
SETTINGS = (
    "realisations seed subcarriers pbs_antennas cbs_antennas ed_antennas pbs_power_dbm "
    "cbs_power_dbm circuit_power_dbm circuit_power_per_antenna_w amplifier_efficiency cu_min_rate "
    "pu_min_rate distance_m distance_pp_m distance_pc_m distance_pe_m distance_cp_m distance_cc_m "
    "distance_ce_m bandwidth_hz noise_density_dbm_hz noise_power_w rice_k antenna_correlation "
    "delay_spread_ns ed_csi_error ed_mean_gain beams an_beam engine solver start tolerance "
    "max_iterations gap max_nodes"
)

pytestmark = pytest.mark.usefixtures("scratch_folder")


def headings(path):
    return path.read_text().splitlines()[0].split(",")


def test_public_names():
    assert set(seemax.__all__) >= {"Task", "draw", "evaluate", "load"}
    fields = [field.name for field in dataclasses.fields(seemax.Result)]
    assert fields[19:23] == ["intercepted_share", "v_p", "v_s", "v_z"]
    inspect.signature(seemax.solve).bind({}, "eem", axes="IEN", options={}, cores=2, gap=1)
    inspect.signature(seemax.evaluate).bind(channels={}, allocation={}, axes="IEN", gap=1)
    inspect.signature(seemax.load).bind(experiment="a", folder=".")


def test_shapes():
    channels, tasks = seemax.draw(realisations=2, pbs_antennas=5), []
    assert {name: h.shape[2:] for name, h in channels.items()} == {
        **dict.fromkeys(("h_pp", "h_pc"), (5,)),
        **dict.fromkeys(("h_cp", "h_cc", "blind"), (4,)),
        **{"h_pe": (3, 5), "h_ce": (3, 4), "w": (3,)},
    }
    for scheme in ("icsi_seem", "scsi_seem", lambda task: tasks.append(task) or {}):
        result = seemax.solve(channels, scheme)[0]
        assert [v.shape for v in oracle.beams_of(result)] == [(8, 5), (8, 4), (8, 4)]
        assert oracle.powers_of(result).shape == (8, 3)
    task = tasks[0]
    assert set(dir(task)) >= set(TASK.split())
    assert set(task.settings) >= set(SETTINGS.split()[1:])
    assert set(task.channels) == set(channels)
    assert [v.shape for v in task.beams.values()] == [(8, 5), (8, 4), (8, 4)]
    assert {k: g.shape for k, g in task.gains.items()} == dict.fromkeys(
        ("pp", "pc", "pe", "cp", "cc", "ce", "ze"), (8,)
    )


def test_columns_keep_their_places(tmp_path):
    summary = headings(OLD / "run/results/summary.csv")[7:]
    assert list(SUMMARY_COLUMNS[: len(summary)]) == summary
    assert main(["solve", str(OLD / "drawn.npz"), "-o", "new.csv"]) == 0
    exported = headings(OLD / "solved.csv")
    assert headings(tmp_path / "new.csv")[: len(exported)] == exported


@pytest.mark.parametrize(
    ("scheme", "settings", "expected"),
    [
        (
            "icsi_seem",
            {"an_beam": "aligned", "rice_k": 2, "antenna_correlation": 0.5, "delay_spread_ns": 30},
            {"see": 0.3504572},
        ),
        (
            "icsi_seem",
            {"amplifier_efficiency": 0.4, "circuit_power_per_antenna_w": 1},
            {"see": 0.1403364},
        ),
        ("scsi_seem", {"ed_mean_gain": "channels"}, {"see": 0.1488604, "see_realised": 0.2151284}),
    ],
)
def test_numbers(scheme, settings, expected):
    [result] = seemax.solve(seemax.draw(realisations=1, **settings), scheme, **settings)
    assert {name: getattr(result, name) for name in expected} == pytest.approx(expected, rel=1e-4)


def test_secrecy_beams_get_no_worse_and_the_bound_no_looser():
    channels = seemax.draw(realisations=1)
    [aimed], [bound] = (
        seemax.solve(channels, beams="secrecy"),
        seemax.solve(channels, "capacity_bound"),
    )
    assert np.linalg.norm(oracle.beams_of(aimed), axis=2) == pytest.approx(np.ones((3, 8)))
    assert 0.4236192 <= aimed.see <= bound.upper_bound <= 0.4472970


@pytest.mark.parametrize(("engine", "status"), [("conic", "converged"), ("global", "optimal")])
def test_secrecy_beams_realise_no_less_with_an_error(engine, status):
    settings = {"beams": "secrecy", "engine": engine, "ed_csi_error": 0.3}
    results = seemax.solve(seemax.draw(realisations=20), **settings)
    assert {(result.status, result.v_z.shape) for result in results} == {(status, (8, 4))}
    assert np.mean([result.see_realised for result in results]) >= 0.256


def test_a_stored_run_opens_whole():
    table = seemax.load("old", folder=OLD / "run")
    assert set(table) >= {*SETTINGS.split(), "scheme", "channel_file", "is_reference"}
    assert list(table.target_rate[:2]) == [0.5, 0.5]
    assert list(table.see) == pytest.approx([0.002635268, 0.09971482, 0.06874437, 0.18789514])
    channels = seemax.draw(realisations=2, subcarriers=3, seed=7)
    for row in table.itertuples():
        assert row.see_realised == pytest.approx(oracle.see_of(channels, row.realisation, row))
        assert row.secrecy_rate_realised == pytest.approx(
            row.see_realised * (10 + sum(row.p_s + row.p_z))
        )
    again = seemax.solve(table.channel_file[2], ed_csi_error=0.2)
    assert [r.see for r in again] == pytest.approx(list(table.see[2:]), rel=1e-4)


@pytest.mark.parametrize("suffix", ["mat", "h5", "npz"])
def test_drawn_files_and_exported_answers_open(suffix):
    scored = seemax.evaluate(OLD / f"drawn.{suffix}", OLD / "solved.mat", **AS_DRAWN)
    assert np.mean([result.see for result in scored]) == pytest.approx(0.014912, abs=1e-6)


def test_a_pickled_result_opens():
    result = pickle.loads((OLD / "result.pickle").read_bytes())
    [scored] = seemax.evaluate(OLD / "drawn.npz", [result], realisations=1, **AS_DRAWN)
    assert scored.see == pytest.approx(dataclasses.asdict(result)["see"])
