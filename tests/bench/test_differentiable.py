"""`seemax.see` and `seemax.secrecy_rates`. Tests of a library that is missing are skipped."""

import contextlib
import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import seemax
from seemax import InputError
from seemax.cli import main

import oracle

SIZES = {"eavesdroppers": 2, "amplifier_efficiency": 0.5, "circuit_power_per_antenna_w": 0.3}


def batch(distance_m=500, ranks=(1, 2, 3)):
    rng = np.random.default_rng(0)
    channels = oracle.draw(1, count=3, i=2, n_p=3, n_c=5, n_e=2, distance_m=distance_m)
    shapes = {"w_p": (3, ranks[0]), "w_s": (5, ranks[1]), "w_z": (5, ranks[2])}
    precoders = {name: 0.2 * oracle.gaussian(rng, 3, 2, *shape) for name, shape in shapes.items()}
    precoders["w_s"][..., 0] += channels["h_cc"].conj() / (10 * oracle.mean_gain(distance_m)) ** 0.5
    return {link: channels[link] for link in oracle.LINKS}, precoders


@pytest.fixture(params=["jax", "torch"])
def library(request):
    """`gradient` gives the slope in the real parts, plus j times that in the imaginary parts."""
    module = pytest.importorskip(request.param)
    if request.param == "jax":
        return SimpleNamespace(
            array=module.numpy.asarray,
            kind=module.Array,
            precision=module.enable_x64,
            gradient=lambda f, w: {k: g.conj() for k, g in module.jit(module.grad(f))(w).items()},
        )

    def gradient(function, precoders):
        function({name: w.requires_grad_() for name, w in precoders.items()}).backward()
        return {name: w.grad.resolve_conj() for name, w in precoders.items()}

    return SimpleNamespace(
        array=module.tensor, kind=module.Tensor, precision=contextlib.nullcontext, gradient=gradient
    )


@pytest.mark.parametrize("distance_m", [500, 100])
@pytest.mark.parametrize("ranks", [(1, 1, 1), (1, 2, 3), (3, 5, 1)])
def test_they_equal_the_scorer_and_the_full_determinants(ranks, distance_m):
    channels, precoders = batch(distance_m, ranks)
    scored = seemax.evaluate(channels, precoders, pbs_power_dbm=40, **SIZES)
    see = seemax.see(channels, precoders, **SIZES)
    assert see == pytest.approx([result.see_realised for result in scored], rel=1e-9)
    assert see.any()
    rates = np.array(seemax.secrecy_rates(channels, precoders, **SIZES))
    for k in range(3):
        covariances = [oracle.covariance_of(1, w[k]) for w in precoders.values()]
        expected = oracle.covariance_secrecy(channels, k, covariances, 2)
        assert rates[:, k] == pytest.approx(np.array(expected), abs=1e-9)


def test_what_is_left_out_is_zero():
    channels, precoders = batch()
    signal, two_links = (
        {"w_s": precoders["w_s"][..., 0]},
        {k: channels[k] for k in ("h_cc", "h_ce")},
    )
    expected = [result.see for result in seemax.evaluate(channels, signal)]
    for links, more in (
        (channels, {}),
        (channels | {"h_pe": 0}, {}),
        (two_links, {"primary_network": False}),
    ):
        assert seemax.see(links, signal, **more) == pytest.approx(expected, rel=1e-9)
    assert seemax.see(
        channels, precoders | signal | {"w_z": None}, primary_network=False
    ) == pytest.approx(expected)
    one = [{name: values[1] for name, values in arrays.items()} for arrays in (channels, signal)]
    assert seemax.see(*one) == pytest.approx(expected[1])
    assert not seemax.see(channels, {}).any()


def test_a_drawn_file_brings_its_settings(scratch_folder):
    main(["draw", "-o=h.npz", "--set=realisations=2", "--set=eavesdroppers=3"])
    signal = {"w_s": 5e6 * np.load("h.npz")["h_cc"].conj() / 3}
    expected = [result.see for result in seemax.evaluate("h.npz", signal)]
    assert seemax.see(np.load("h.npz"), signal) == pytest.approx(expected, rel=1e-9)
    assert all(expected)


def test_another_library_gives_the_same_values_and_the_finite_differences(library):
    channels, precoders = batch()

    def total(sent):
        return (
            seemax.see(channels, sent, **SIZES).sum()
            + seemax.secrecy_rates(channels, sent, **SIZES)[0].sum()
        )

    with library.precision(True):
        theirs = {name: library.array(w) for name, w in precoders.items()}
        assert isinstance(total(theirs), library.kind)
        assert float(total(theirs)) == pytest.approx(total(precoders), rel=1e-12)
        gradient = library.gradient(total, theirs)
    for name, w in precoders.items():
        step = 1e-6 * oracle.gaussian(np.random.default_rng(1), *w.shape)
        change = (total(precoders | {name: w + step}) - total(precoders | {name: w - step})) / 2
        assert np.vdot(np.asarray(gradient[name]), step).real == pytest.approx(change, rel=1e-5)


@pytest.mark.parametrize(("distance_m", "scale"), [(50, 1), (500, 0), (1, 100), (1e5, 1e-15)])
def test_single_precision_and_zero_power_stay_finite(library, distance_m, scale):
    channels, precoders = batch(distance_m)
    precoders = {name: scale * w for name, w in precoders.items()}
    links, sent = (
        {name: library.array(values.astype(np.complex64)) for name, values in arrays.items()}
        for arrays in (channels, precoders)
    )
    see = np.asarray(seemax.see(links, sent, **SIZES))
    assert (see.dtype, np.isfinite(see).all()) == (np.float32, True)
    if distance_m > 1:  # At an SNR of 140 dB, single precision has no digits left for the noise.
        assert see == pytest.approx(seemax.see(channels, precoders, **SIZES), rel=1e-3, abs=1e-6)
    gradient = library.gradient(lambda w: seemax.see(links, w, **SIZES).sum(), sent)
    assert all(np.isfinite(np.asarray(values)).all() for values in gradient.values())


@pytest.mark.parametrize(
    ("links", "sent", "message"),
    [
        ({}, {"p_s": 1}, "no precoder 'p_s'"),
        ({}, {"w_s": np.ones((3, 2, 4))}, r"w_s has shape \(3, 2, 4\), but must .* \(3, 2, 5\)"),
        ({}, {"w_s": "text"}, "not an array of numbers"),
        ({"h_cp": np.ones((2, 2, 5))}, {}, "h_cp has shape"),
        ({"h_ce": None}, {}, "Missing link: h_ce"),
        ({"h_cc": np.ones(5)}, {}, "h_cc must have the axes"),
        ({"h_ce": np.ones((3, 2, 3, 5))}, {}, "3 rows"),
    ],
)
def test_a_mistake_is_named(links, sent, message):
    with pytest.raises(InputError, match=message):
        seemax.see(batch()[0] | links, sent, **SIZES)


def test_neither_library_is_imported():
    code = "import seemax, sys; seemax.see(seemax.draw(realisations=1), {}); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jax", "torch"} & set(modules)
