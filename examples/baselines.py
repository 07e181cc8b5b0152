"""The baselines that referees ask for. Copy this file beside your own method."""

from scipy.linalg import null_space


def zero_forcing(task):
    """Send a signal that no eavesdropper hears, as far as the transmitter knows.

    The powers are optimal for these beams. The transmitter needs more antennas than all
    eavesdroppers have together. With fewer antennas or just as many, it sends nothing.
    """
    beams = []
    for subcarrier in range(task.subcarriers):
        h_user = task.channels["h_cc"][subcarrier]  # (antennas,)
        h_eavesdroppers = task.channels["h_ce"][subcarrier]  # (their antennas, antennas)
        # The columns are the directions that no eavesdropper hears.
        unheard = null_space(h_eavesdroppers)  # (antennas, directions)
        # Within those directions, point the beam straight at the user.
        weights = (h_user @ unheard).conj()  # (directions,)
        beams.append(unheard @ weights)
    return task.optimise("seem_no_an", beams={"v_s": beams})


def maximum_ratio(task):
    """Point the signal straight at the user, with optimal powers and no artificial noise."""
    return task.optimise("seem_no_an", beams="paper")


def isotropic_noise(task, noise_share=0.5):
    """Point the signal at the user, and send artificial noise in all directions that no user hears.

    The whole budget is spent evenly on the subcarriers. The noise gets `noise_share` of it.
    """
    # The scheme `equal` gives the beams, and an even share of the budget for each subcarrier.
    allocation = task.optimise("equal", beams="paper", an_beam="isotropic")
    powers_w = allocation["p_s"] + allocation["p_z"]  # (subcarriers,)
    allocation["p_p"] = 0  # The primary base station stays silent.
    allocation["p_s"] = (1 - noise_share) * powers_w
    allocation["p_z"] = noise_share * powers_w
    return allocation


def trusting(task):
    """Search beams and noise as if the estimate of the eavesdroppers' channels had no error."""
    return task.optimise(beams="covariance", ed_csi_error=0)
