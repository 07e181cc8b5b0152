"""The baselines that referees ask for. Copy this file beside your own method."""

from scipy.linalg import null_space


def zero_forcing(task):
    """No eavesdropper hears the signal, as far as the transmitter knows. Its powers are optimal.

    It needs more antennas than all eavesdroppers have together, and otherwise sends nothing.
    """
    unheard = map(null_space, task.channels["h_ce"])
    beams = [
        basis @ (h @ basis).conj() for basis, h in zip(unheard, task.channels["h_cc"], strict=True)
    ]
    return task.optimise("seem_no_an", beams={"v_s": beams})


def maximum_ratio(task):
    """The signal points straight at the user, with optimal powers and no artificial noise."""
    return task.optimise("seem_no_an", beams="paper")


def isotropic_noise(task, noise_share=0.5):
    """Maximum ratio, and noise in all directions that no user hears. It spends the whole budget."""
    even = task.optimise("equal", beams="paper", an_beam="isotropic")
    watts = even["p_s"] + even["p_z"]
    return even | {"p_p": 0, "p_s": (1 - noise_share) * watts, "p_z": noise_share * watts}


def trusting(task):
    """The search for beams and noise, as if the estimate of the eavesdroppers were the truth."""
    return task.optimise(beams="covariance", ed_csi_error=0)
