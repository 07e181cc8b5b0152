import itertools

import numpy as np
import pytest
from scipy.linalg import null_space

import seemax
from seemax.cli import main
from seemax.schemes import SCHEMES

import oracle
from shortcuts import realised

CHANNELS = seemax.draw(realisations=2, subcarriers=3)


def optimised(*arguments, **keywords):
    return lambda task: task.optimise(*arguments, **keywords)


@pytest.mark.parametrize("beams", ["paper", "covariance"])
@pytest.mark.parametrize("scheme", list(SCHEMES))
def test_it_gives_the_schemes_own_answer(scheme, beams):
    settings = {"ed_csi_error": 0.2, "pu_interference_limit_db": 0}
    expected = seemax.solve(CHANNELS, scheme, engine="global", beams=beams, **settings)
    found = seemax.solve(CHANNELS, optimised(scheme, beams=beams), **settings)
    assert realised(found) == pytest.approx(realised(expected), rel=1e-6)


def test_without_the_error_it_trusts_the_estimate_and_never_sees_the_truth():
    drawn = seemax.draw(realisations=2, subcarriers=3, ed_csi_error=0.5)
    believed = CHANNELS | {link: drawn[f"known_{link}"] for link in ("h_pe", "h_ce")}
    found = seemax.solve(drawn, optimised(beams="covariance", ed_csi_error=0))
    assert [r.see for r in found] == pytest.approx(
        realised(seemax.solve(believed, beams="covariance"))
    )


def test_zero_forcing_gets_water_filling():
    def zero_forcing(task):
        spaces = map(null_space, task.channels["h_ce"])
        beams = [
            n @ n.conj().T @ h.conj() for n, h in zip(spaces, task.channels["h_cc"], strict=True)
        ]
        return task.optimise("srm", beams={"v_s": beams, "v_p": 0}, gap=1e-6)

    [result] = seemax.solve(CHANNELS, zero_forcing, realisations=1, cbs_power_dbm=50)
    gains = abs(np.sum(CHANNELS["h_cc"][0] * result.v_s, axis=1)) ** 2 / oracle.NOISE_W
    levels = (result.p_s + 1 / gains)[result.p_s > 0.1]
    assert (result.cbs_power_w, len(levels) > 1) == (pytest.approx(100), True)
    assert levels == pytest.approx(levels[0], rel=0.01)


@pytest.mark.parametrize("scheme", ["icsi_seem", "scsi_seem"])
def test_own_noise_of_two_streams_against_a_grid(scheme):
    """Both users hear this noise, and it is not orthogonal to the signal."""
    rng, channels = np.random.default_rng(3), oracle.draw(2, i=1, n_e=2, ed_distance_m=300)
    h = channels["h_cc"][0, 0]
    v_z = null_space(h[None])[:, :2] + 0.05 * oracle.gaussian(rng, 4, 2)
    v_z, v_s = oracle.unit(v_z)[None], oracle.unit(h.conj() + 0.2 * np.linalg.norm(h) * v_z[:, 0])
    method = optimised(scheme, beams={"v_p": 0, "v_s": v_s, "v_z": v_z})
    [result] = seemax.solve(channels, method, distance_ce_m=300)
    count = 1 if scheme == "icsi_seem" else 2000
    many = {link: np.repeat(channels[link], count, axis=1) for link in oracle.LINKS}
    if scheme == "scsi_seem":
        many["h_ce"] = oracle.gaussian(rng, 1, count, 2, 4) * oracle.mean_gain(300) ** 0.5

    def see(s, z):
        sent = [oracle.covariance_of([p], v) for p, v in ((0, v_s[None]), (s, v_s[None]), (z, v_z))]
        return oracle.covariance_secrecy(many, 0, sent)[1].mean() / (10 + s + z)

    grid = [pair for pair in itertools.product(range(11), repeat=2) if sum(pair) <= 10]
    assert result.p_z[0] > 0.5
    assert see(result.p_s[0], result.p_z[0]) > 0.99 * max(see(*pair) for pair in grid) > 0


def test_with_own_beams_the_statistical_scheme_does_not_look_at_the_eavesdropper():
    """This noise is not orthogonal to the signal, so the expectation is taken over samples."""
    method = optimised("scsi_seem", beams={"v_z": np.ones((3, 4))})
    usual, nearer = (
        seemax.solve(CHANNELS | {"h_ce": factor * CHANNELS["h_ce"]}, method) for factor in (1, 3)
    )
    for one, other in zip(usual, nearer, strict=True):
        assert np.array_equal(oracle.powers_of(one), oracle.powers_of(other))
        assert one.p_s.any()


def test_the_papers_beams_as_ones_own_keep_the_exact_expectation():
    def method(task):
        return task.optimise("scsi_seem", beams=task.beams)

    found = seemax.solve(CHANNELS, method, an_beam="isotropic")
    expected = seemax.solve(CHANNELS, "scsi_seem", an_beam="isotropic")
    assert realised(found) == pytest.approx(realised(expected), rel=1e-6)


def test_fixed_powers_keep_the_interference_limit_with_noise_that_the_pu_hears():
    method = optimised("equal", beams={"v_z": np.ones((3, 4))})
    [result] = seemax.solve(CHANNELS, method, realisations=1, pu_interference_limit_db=-20)
    assert oracle.interference(CHANNELS, 0, oracle.covariances_of(result)) == pytest.approx(0.01)


def test_without_a_feasible_point_it_sends_nothing():
    results = seemax.solve(CHANNELS, optimised(cu_min_rate=50))
    assert [(r.status, r.cbs_power_w) for r in results] == [("feasible", 0)] * 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("beams={'v_s': np.ones((8, 5))}", "v_s has shape (8, 5), but must have shape (8, 4)"),
        ("beams={'v_s': np.ones((8, 4, 2))}", "v_s has 2 streams"),
        ("beams={'v_z': np.full((8, 4), np.nan)}", "v_z has entries that are NaN"),
        ("beams={'w_s': 0}", "no beam 'w_s'"),
        ("beams=np.ones((8, 4))", "beams must be a name"),
        ("beams='best'", "Unknown beams"),
        ("'capacity_bound'", "Unknown scheme"),
        ("eavesdroppers=3", "cannot change eavesdroppers"),
        ("engine='conic'", "always uses the global engine"),
    ],
)
def test_a_mistake_gets_a_short_message(arguments, message, scratch_folder, tmp_path, capsys):
    (tmp_path / "mine.py").write_text(
        f"import numpy as np\ndef f(task): task.optimise({arguments})"
    )
    np.savez("h.npz", **oracle.draw(0))
    assert main(["solve", "h.npz", "--scheme=mine.py:f"]) == 1
    last = capsys.readouterr().err.splitlines()[-1]
    assert all(words in last for words in ("Error: task.optimise", message, "line 2"))


def test_no_warning_denies_that_the_setting_beams_reaches_it(caplog):
    channels = seemax.draw(realisations=1)
    paper, secrecy = (
        seemax.solve(channels, lambda task: task.optimise(), beams=beams)[0].see
        for beams in ("paper", "secrecy")
    )
    assert secrecy > 1.1 * paper
    assert "no effect here, unless your function reads it or calls task.optimise" in caplog.text


def test_a_trial_on_other_channels_is_scored_on_the_true_ones():
    channels, hoped = oracle.draw(0, i=2), []

    def allocate(task):
        blind = task.with_channels(h_ce=0, h_cc=2 * task.channels["h_cc"])
        assert blind.rng is task.rng and task.channels["h_ce"].any()
        assert blind.gains["cc"] == pytest.approx(4 * task.gains["cc"])
        hoped.append(blind.see(allocation := blind.optimise(beams="covariance")))
        return allocation

    [result] = seemax.solve(channels, allocate)
    other = channels | {"h_ce": 0 * channels["h_ce"], "h_cc": 2 * channels["h_cc"]}
    [expected] = seemax.solve(other, beams="covariance")
    assert hoped[0] == pytest.approx(expected.see)
    rates = oracle.covariance_secrecy(channels, 0, oracle.covariances_of(result))[1]
    assert result.secrecy_rate == pytest.approx(rates.clip(0).sum())


def test_a_task_takes_back_its_own_channels_and_other_mean_gains():
    def allocate(task):
        np.testing.assert_equal(task.with_channels(**task.channels).gains, task.gains)
        gains = task.with_channels(mean_gain_ce=1e-9).mean_gains
        assert gains == {"pe": task.mean_gains["pe"], "ce": [1e-9]}
        return {}

    assert seemax.solve(oracle.draw(0), allocate)[0].status == "feasible"


@pytest.mark.parametrize(
    ("links", "words"), [({"h_c": 0}, "no link 'h_c'"), ({"h_ce": [1, 2]}, "h_ce has shape")]
)
def test_other_channels_are_checked(links, words):
    with pytest.raises(seemax.InputError, match=f"task.with_channels: .*{words}"):
        seemax.solve(oracle.draw(0), lambda task: task.with_channels(**links).optimise())
