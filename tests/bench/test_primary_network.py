"""`primary_network: false` against channels whose four primary links are zero."""

import numpy as np
import pytest

import seemax
from seemax.cli import main
from seemax.schemes import LISTED

import oracle

PLAIN = {"primary_network": False}
PRIMARY = ("h_pp", "h_pc", "h_pe", "h_cp")
USUAL = seemax.draw(realisations=2, subcarriers=3)
TWO_LINKS = {name: h for name, h in USUAL.items() if name not in PRIMARY}

pytestmark = pytest.mark.usefixtures("scratch_folder")


def values(results):
    return [r.upper_bound if r.status == "bound" else r.see_realised for r in results]


def test_the_draw_keeps_the_other_links():
    drawn = seemax.draw(realisations=2, subcarriers=3, ed_csi_error=0.5, **PLAIN)
    assert not any(drawn[name].any() for name in (*PRIMARY, "known_h_pe"))
    assert all(np.array_equal(drawn[name], h) for name, h in TWO_LINKS.items())


@pytest.mark.parametrize(
    "settings", [{}, {"engine": "global"}, {"beams": "secrecy"}, {"beams": "covariance"}]
)
@pytest.mark.parametrize("scheme", list(LISTED))
def test_every_scheme_solves_the_plain_wiretap_channel(scheme, settings):
    zeroed = USUAL | {name: 0 * USUAL[name] for name in PRIMARY}
    expected = values(seemax.solve(zeroed, scheme, **settings))
    for channels in (TWO_LINKS, USUAL):
        results = seemax.solve(channels, scheme, pu_min_rate=1, **PLAIN, **settings)
        assert values(results) == pytest.approx(expected, rel=0.01)
        assert not any(result.pbs_power_w for result in results)
    if (result := results[0]).status != "bound":
        rates = oracle.covariance_secrecy(zeroed, 0, oracle.covariances_of(result))[1]
        assert result.secrecy_rate_realised == pytest.approx(rates.clip(0).sum())


def test_a_method_sees_no_primary_network_even_in_an_estimate(caplog):
    def method(task):
        assert not any(task.channels[name].any() for name in PRIMARY)
        return {"p_s": 0}

    channels = USUAL | {"mean_gain_pe": 1, "mean_gain_ce": 1e-14}
    results = seemax.solve(channels, method, ed_csi_error=0.5, pu_min_rate=1, **PLAIN)
    assert results[0].status == "feasible"
    assert "pu_min_rate has no effect here. It applies to runs with a primary" in caplog.text


def test_two_antennas_are_enough_for_artificial_noise(caplog):
    settings = {"realisations": 1, "cbs_antennas": 2, **PLAIN}
    channels = seemax.draw(**settings)
    [result] = seemax.solve(channels, "equal", **settings)
    assert (result.an_share, caplog.text) == (0.5, "")
    assert np.sum(channels["h_cc"][0] * result.v_z, axis=1) == pytest.approx(0, abs=1e-20)


def test_files_and_channel_models_may_leave_the_links_out(tmp_path):
    def model(scene):
        return {k: 1e-7 * scene.fading[k] for k in ("h_cc", "h_ce")} | {"mean_gain_ce": 1e-14}

    drawn = seemax.draw(model, realisations=1, **PLAIN)
    kept = {name: drawn[name] for name in ("h_cc", "h_ce", "mean_gain_ce", "blind")}
    first, second = (values(seemax.solve(h, "scsi_seem", **PLAIN)) for h in (drawn, kept))
    assert first == pytest.approx(second)
    with pytest.raises(seemax.InputError, match=r"Missing link: h_pp.*primary_network=false"):
        seemax.solve(TWO_LINKS)
    with pytest.raises(seemax.InputError, match="must be true or false"):
        seemax.solve(TWO_LINKS, primary_network="maybe")
    for name in ("h.mat", "h.npz"):
        assert main(["draw", "-o", name, "--set=realisations=1", "--set=primary-network=No"]) == 0
        assert seemax.solve(name, "equal")[0].pbs_power_w == 0
