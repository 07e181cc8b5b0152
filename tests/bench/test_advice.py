import numpy as np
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


def test_a_beam_among_the_channels_is_not_ignored_in_silence(caplog):
    both = seemax.draw(realisations=1) | {"v_s": np.ones((1, 8, 4)), "p_s": np.ones((1, 8))}
    seemax.evaluate(both, {name: both[name] for name in ("v_s", "p_s")})
    assert not caplog.text
    seemax.solve(both, "equal")
    assert "Not used: v_s. A scheme chooses its own beams" in caplog.text


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("PU-antennas", "The primary user has one antenna"),
        ("user_antennas", "Did you mean 'cu_antennas'"),
        ("bob_antennas", "Did you mean 'cu_antennas'"),
        ("num_users", "Did you mean 'cognitive_users'"),
    ],
)
def test_other_names_for_the_users_sizes(name, words):
    with pytest.raises(seemax.InputError, match=words):
        seemax.draw(**{name: 2})


@pytest.mark.parametrize(
    ("read", "error", "message"),
    [
        (lambda settings: settings.target_rate, AttributeError, "Take it as an option"),
        (lambda settings: settings["target_rate"], KeyError, "Take it as an option"),
        (lambda settings: settings.cu_rate, AttributeError, "Did you mean 'cu_min_rate'"),
    ],
)
def test_a_setting_that_a_method_cannot_read_is_explained(read, error, message):
    with pytest.raises(error, match=message):
        seemax.solve(seemax.draw(realisations=1), lambda task: read(task.settings))
