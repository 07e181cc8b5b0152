import numpy as np


def allocate(task):
    antennas = task.settings.cbs_antennas
    noise = np.tile(0.01 * np.eye(antennas), (task.subcarriers, 1, 1))
    return {"p_s": [0.5] * task.subcarriers, "q_z": noise, "history": [0, 0.1]}


def draw(scene, loss_db=130):
    links = {link: 10 ** (-loss_db / 20) * h for link, h in scene.fading.items()}
    return links | dict.fromkeys(("mean_gain_pe", "mean_gain_ce"), 10 ** (-loss_db / 10))
