import pytest

import seemax

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


def test_a_link_that_is_zero_in_some_realisations_gets_a_warning(caplog):
    channels = oracle.draw(0, count=5)
    channels["h_pc"] *= 0
    seemax.solve(channels, "equal")
    assert not caplog.text
    channels["h_ce"][[1, 4]] = 0
    seemax.solve(channels, "equal")
    assert "only some of the 5 realisations: h_ce in 2." in caplog.text
