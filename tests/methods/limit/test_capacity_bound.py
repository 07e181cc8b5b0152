import numpy as np
import pytest

import seemax

import oracle
from references import one_known_ed

pytestmark = pytest.mark.usefixtures("scratch_folder")


def bounds(channels, **settings):
    return np.array([r.upper_bound for r in seemax.solve(channels, "capacity_bound", **settings)])


def test_the_bound_is_tight():
    for channels, settings, silent, ceiling in one_known_ed():
        assert 0.995 * ceiling <= bounds(channels, **settings)[0] <= 1.01 * ceiling
        faint = {"h_pe": 1e-5 * channels["h_pe"]}
        assert silent - 1e-6 <= bounds(channels | faint, **settings)[0] <= 1.0002 * silent


def heard(link, covariance):
    return link @ covariance @ link.conj().swapaxes(-1, -2)


def test_no_covariances_beat_the_bound():
    """Random covariances of every rank, and others that a random search has improved."""
    rng = np.random.default_rng(0)
    for ed_distance_m in (500, 250):
        channels = oracle.draw(2, i=2, n_p=2, n_c=3, n_e=2, ed_distance_m=ed_distance_m)
        h = {link: channels[link][0] / np.sqrt(oracle.NOISE_W) for link in oracle.LINKS}

        def see(roots, h=h):
            p, s, z = (r @ r.conj().swapaxes(-1, -2) for r in roots)
            spent = [np.trace(q, axis1=-2, axis2=-1).real.sum(-1) for q in (p, s + z)]
            p = p / np.maximum(spent[0], 1)[..., None, None, None]
            s, z = (q * 10 / np.maximum(spent[1], 10)[..., None, None, None] for q in (s, z))

            def rate(from_pbs, from_cbs):
                noise = np.eye(from_cbs.shape[1]) + heard(from_pbs, p) + heard(from_cbs, z)
                return (
                    np.linalg.slogdet(noise + heard(from_cbs, s))[1] - np.linalg.slogdet(noise)[1]
                )

            secrecy = rate(h["h_pc"][:, None], h["h_cc"][:, None]) - rate(h["h_pe"], h["h_ce"])
            return np.maximum(secrecy, 0).sum(-1) / np.log(2) / (np.minimum(spent[1], 10) + 10)

        roots, best = [np.zeros((2, n, n)) for n in (2, 3, 3)], 0
        for size in np.geomspace(0.5, 0.01, 120):
            trials = [r + size * oracle.gaussian(rng, 100, *r.shape) for r in roots]
            if (values := see(trials)).max() > best:
                roots, best = [trial[values.argmax()] for trial in trials], values.max()
        [bound] = bounds(channels)
        assert 0.6 * bound < best <= bound


def test_the_bound_claims_no_allocation():
    [result] = seemax.solve(oracle.draw(0), "capacity_bound")
    assert (result.status, result.p_s) == ("bound", None)
    assert np.isnan([result.see, result.see_realised]).all()


def test_the_capacity_bound_takes_the_strongest_ed_on_each_subcarrier():
    channels = oracle.draw(3, count=3, n_e=6, ed_distance_m=400)

    def bounds(rows, **settings):
        kept = channels | {k: channels[k][:, :, rows] for k in ("h_pe", "h_ce", "w")}
        return np.array([r.upper_bound for r in seemax.solve(kept, "capacity_bound", **settings)])

    several = bounds(slice(None), eavesdroppers=3)
    assert np.all(several < np.min([bounds(slice(k, k + 2)) for k in (0, 2, 4)], axis=0))
    assert np.all(several > bounds(slice(None)))  # They do not collude.
    for beams in ("paper", "secrecy"):
        results = seemax.solve(channels, eavesdroppers=3, beams=beams, an_beam="isotropic")
        assert np.all(several >= [result.see for result in results])
    assert bounds([0, 1, 0, 1], eavesdroppers=2) == pytest.approx(bounds(slice(2)), rel=1e-12)
