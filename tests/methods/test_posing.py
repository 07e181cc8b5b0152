import numpy as np
import pytest
from scipy.linalg import null_space

import seemax
from seemax.schemes import SCHEMES

import oracle

WIDE = {"eavesdroppers": 3, "an_beam": "isotropic", "pu_interference_limit_db": -8}

pytestmark = pytest.mark.usefixtures("scratch_folder")


@pytest.mark.parametrize("scheme", list(SCHEMES))
@pytest.mark.parametrize(
    "more", [{}, {"beams": "secrecy"}, {"beams": "secrecy", "ed_csi_error": 0.2, "rice_k": 2}]
)
def test_every_scheme_keeps_the_interference_limit_and_is_scored_truly(scheme, more, caplog):
    settings = WIDE | more | {"cbs_antennas": 6, "ed_antennas": 2, "subcarriers": 4}
    channels = seemax.draw(realisations=2, **settings)
    for k, result in enumerate(seemax.solve(channels, scheme, **settings)):
        assert result.status == ("optimal" if SCHEMES[scheme].optimises else "fixed")
        covariances = oracle.covariances_of(result)
        rates = oracle.covariance_secrecy(channels, k, covariances, 3)[1]
        assert result.secrecy_rate_realised == pytest.approx(np.maximum(rates, 0).sum(), abs=1e-9)
        assert 0 < oracle.interference(channels, k, covariances).max() <= 10**-0.8 * (1 + 1e-12)
        if SCHEMES[scheme].artificial_noise:
            hidden = null_space(np.array([channels[link][k, 0] for link in ("h_cp", "h_cc")]))
            shape = oracle.covariance_of(np.ones(4), result.v_z)[0]
            assert shape == pytest.approx(hidden @ hidden.conj().T / 4)
    assert caplog.text.count("run on the global engine") == SCHEMES[scheme].optimises
