"""`seemax.see` reads an input as `evaluate` does, or says why it cannot."""

import numpy as np
import pytest
import scipy.io

import seemax
from seemax import InputError

import oracle
from shortcuts import draw, realised

pytestmark = pytest.mark.usefixtures("scratch_folder")
PLAIN = {"primary_network": False, "noise_power_w": 1}


def drawn(path, **settings):
    draw(path, realisations=2, **settings)
    return scipy.io.loadmat(path) if path.endswith(".mat") else dict(np.load(path))


def maximum_ratio(channels):
    h = channels["h_cc"]
    return {"w_s": h.conj() / np.linalg.norm(h, axis=-1, keepdims=True)}


def test_real_and_imaginary_parts_that_are_read_as_streams(caplog):
    h = np.array([[[1, 1j]]]) / 2**0.5
    parts = {"w_s": np.stack([h.real, -h.imag], axis=-1)}
    see = seemax.see({"h_cc": h, "h_ce": 0}, parts, **PLAIN)
    assert "w_s is real, and its last axis was read as two streams" in caplog.text
    assert see == pytest.approx(realised(seemax.evaluate({"h_cc": h, "h_ce": 0}, parts, **PLAIN)))


def test_a_batch_without_the_axis_of_subcarriers(caplog):
    h, g = np.tile([1, 0j], (64, 1)), np.tile([0j, 1], (64, 1, 1))
    seemax.see({"h_cc": h, "h_ce": g}, {"w_s": h}, **PLAIN)
    assert "If the first axis counts realisations" in caplog.text
    caplog.clear()
    whole = seemax.see({"h_cc": h[:, None], "h_ce": g[:, None]}, {"w_s": h[:, None]}, **PLAIN)
    assert (whole, caplog.text) == (pytest.approx(np.full(64, 1 / 11)), "")


def test_links_in_two_parts(caplog):
    rng = np.random.default_rng(0)
    pairs = {"h_cc": rng.normal(size=(5, 4, 3, 2)), "h_ce": rng.normal(size=(5, 4, 3, 3, 2))}
    seemax.see(pairs, {"w_s": pairs["h_cc"]}, **PLAIN)
    assert "seemax.evaluate reads these shapes as 5 realisations of 4 subcarriers" in caplog.text
    apart = {"h_cc": pairs["h_cc"][..., 0], "h_cc_im": pairs["h_cc"][..., 1], "h_ce": 0}
    with pytest.raises(InputError, match="h_cc is given in two parts"):
        seemax.see(apart, {"w_s": apart["h_cc"]}, **PLAIN)


def test_users_rows_need_their_settings():
    channels = seemax.draw(realisations=2, cu_antennas=2)
    with pytest.raises(InputError, match="set cognitive_users and cu_antennas"):
        seemax.see(channels, {"w_s": np.ones((2, 8, 4))})


def test_a_results_own_precoders_fit_where_the_pbs_has_no_link():
    channels = {"h_cc": np.array([[[2, 1j]]]), "h_ce": np.array([[[[1j, 1]]]])}
    [result] = seemax.solve(channels, "equal", **PLAIN)
    precoders = {
        f"w_{k}": getattr(result, f"p_{k}") ** 0.5 * getattr(result, f"v_{k}")[None] for k in "psz"
    }
    assert seemax.see(channels, precoders, **PLAIN) == pytest.approx([result.see])


def test_further_axes_of_a_batch_stay(caplog):
    channels = seemax.draw(realisations=6, distance_ce_m=900)
    nested = {name: h.reshape(2, 3, *h.shape[1:]) for name, h in channels.items()}
    expected = seemax.see(channels, maximum_ratio(channels)).reshape(2, 3)
    assert (seemax.see(nested, maximum_ratio(nested)), caplog.text) == (pytest.approx(expected), "")


def test_the_settings_in_matlabs_struct_and_its_single_zero():
    channels = drawn("two.mat", eavesdroppers=2, circuit_power_dbm=30) | {"h_pe": np.zeros((1, 1))}
    expected = realised(seemax.evaluate(channels, maximum_ratio(channels)))
    assert seemax.see(channels, maximum_ratio(channels)) == pytest.approx(expected)
    assert min(expected) > 0


@pytest.mark.parametrize("call", [seemax.see, seemax.evaluate])
def test_joined_files_name_the_settings_that_differ(call, caplog):
    one, other = (drawn(f"{k}.npz", noise_power_w=10.0**-k, seed=k, rice_k=k) for k in (11, 12))
    both = {name: np.concatenate([one[name], other[name]]) for name in one}
    call(both, maximum_ratio(both))
    assert "record different values of noise_power_w, but" in caplog.text
    caplog.clear()
    call(both, maximum_ratio(both), noise_power_w=1e-12)
    assert "different values" not in caplog.text


@pytest.mark.parametrize("call", [seemax.see, seemax.evaluate])
def test_a_masked_array_gets_a_message(call):
    channels = seemax.draw(realisations=2)
    masked = np.ma.masked_where(channels["h_ce"].real > 0, channels["h_ce"])
    with pytest.raises(InputError, match=r"h_ce .* has masked entries\. Fill them"):
        call(channels | {"h_ce": masked}, maximum_ratio(channels))


def test_under_jit_a_zero_is_a_blocked_link_and_another_number_is_no_link():
    jax = pytest.importorskip("jax")
    channels = seemax.draw(realisations=2)
    blocked, precoders = channels | {"h_ce": 0, "h_pe": 0.0}, maximum_ratio(channels) | {"w_z": 0}
    expected = realised(seemax.evaluate(blocked, precoders))
    compiled = jax.jit(seemax.see)
    assert np.asarray(compiled(blocked, precoders)) == pytest.approx(expected, rel=1e-4)
    assert np.isnan(compiled(blocked | {"h_ce": 1}, precoders)).all()
    outside = blocked | {"h_ce": jax.numpy.zeros(())}
    closed_over = jax.jit(lambda w: seemax.see(outside, w))
    assert np.asarray(closed_over(precoders)) == pytest.approx(expected, rel=1e-4)


def test_under_jit_a_record_is_read_or_refused():
    jax = pytest.importorskip("jax")
    channels = drawn("two.npz", eavesdroppers=2, circuit_power_dbm=30)
    precoders = maximum_ratio(channels)
    with pytest.raises(InputError, match="JAX traces the channels' recorded_settings"):
        jax.jit(seemax.see)(channels, precoders)
    outside = jax.jit(lambda w: seemax.see(channels, w))(precoders)
    assert np.asarray(outside) == pytest.approx(seemax.see(channels, precoders), rel=1e-4)


def test_the_gradient_for_several_users_equals_finite_differences():
    jax = pytest.importorskip("jax")
    rng = np.random.default_rng(0)
    channels = oracle.users_channels(rng, 1, 2, 2, 2, 2, 1, 2, 4)
    w, step = 0.5 * oracle.gaussian(rng, 2, 1, 2, 4, 4)
    w += channels["h_cc"].conj().swapaxes(2, 3)
    settings = {"cognitive_users": 2, "eavesdroppers": 2, "noise_power_w": 1}

    def see(length):
        return seemax.see(channels, {"w_s": w + length * step}, **settings)[0]

    expected = (see(np.float64(1e-6)) - see(np.float64(-1e-6))) / 2e-6
    assert float(jax.jit(jax.grad(see))(0.0)) == pytest.approx(expected, rel=1e-3)
    assert abs(expected) > 1e-3
