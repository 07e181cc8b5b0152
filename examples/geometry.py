"""A channel model with positions: two base stations, two users, and one or more eavesdroppers."""

import numpy as np

# Positions (x, y) in metres. The keys are the letters in the names of the links: p is primary and
# c is cognitive. For example, h_cp goes from the cognitive base station to the primary user.
STATIONS = {"p": (0, 600), "c": (0, 0)}
USERS = {"p": (250, 700), "c": (300, 0)}
GAIN_AT_ONE_METRE = 10**-3.45  # -34.5 dB, as in the paper
NEAREST_M = 10  # At a shorter distance, the law of the path loss does not hold.


def path_gain(station_m, receiver_m, exponent):
    """The mean power gain between two positions."""
    distance_m = np.linalg.norm(np.subtract(station_m, receiver_m))
    return GAIN_AT_ONE_METRE * max(distance_m, NEAREST_M) ** -exponent


def nakagami(fading, m, rng):
    """Keep the phases of `fading`, and draw gamma-distributed powers with a mean of one.

    With m = 1 the result is Rayleigh fading.
    """
    phase_factors = np.exp(1j * np.angle(fading))
    powers = rng.gamma(m, 1 / m, fading.shape)
    return phase_factors * np.sqrt(powers)


def draw(scene, ed_x_m=300, ed_y_m=200, ed_spacing_m=100, exponent=3.8, nakagami_m=None):
    """Draw one realisation. The eavesdroppers (EDs) stand in a row along x.

    The middle of the row is at (ed_x_m, ed_y_m). `nakagami_m` is the m of Nakagami fading.
    """
    ed_count = scene.settings.eavesdroppers
    offsets_m = ed_spacing_m * (np.arange(ed_count) - (ed_count - 1) / 2)
    eds_m = [(ed_x_m + offset_m, ed_y_m) for offset_m in offsets_m]

    fading = scene.fading
    if nakagami_m:
        fading = {link: nakagami(h, nakagami_m, scene.rng) for link, h in fading.items()}

    links = {}
    for station, station_m in STATIONS.items():
        for user, user_m in USERS.items():
            link = f"h_{station}{user}"  # (subcarriers, the station's antennas)
            links[link] = np.sqrt(path_gain(station_m, user_m, exponent)) * fading[link]

        # The link to the EDs has one row for each antenna of each ED.
        link = f"h_{station}e"  # (subcarriers, rows, the station's antennas)
        ed_gains = [path_gain(station_m, ed_m, exponent) for ed_m in eds_m]
        row_gains = np.repeat(ed_gains, scene.settings.ed_antennas)  # (rows,)
        links[link] = np.sqrt(row_gains)[:, None] * fading[link]
        # The scheme scsi_seem and the setting ed_csi_error use these mean gains.
        links[f"mean_gain_{station}e"] = ed_gains
    return links
