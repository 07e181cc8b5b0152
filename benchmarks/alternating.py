"""Alternating optimisation for a reflecting surface, as most papers on such surfaces do it.

Each round finds the precoders for the phases, and then the phases for those precoders. The first
step is seemax's search for beams. The second is L-BFGS, with the exact gradient.
"""

import numpy as np
from scipy.optimize import minimize


def adjoint(matrices):
    return matrices.conj().swapaxes(-1, -2)


def log_det(links, streams):
    """log det(I + H W W^H H^H), and its slope in conj(H). H has the axes (I, receiver, row, N)."""
    heard = links @ streams[:, None]
    covariance = np.eye(links.shape[2]) + heard @ adjoint(heard)
    slope = np.linalg.solve(covariance, heard) @ adjoint(streams[:, None])
    return np.linalg.slogdet(covariance)[1], slope


def secrecy_rate(to_users, to_eds, streams):
    """The users' sum in nats, and its slopes in the two links. Stream u is for user u."""
    total, in_users, in_eds = 0, np.zeros_like(to_users), np.zeros_like(to_eds)
    (at_users, of_users), (at_eds, of_eds) = log_det(to_users, streams), log_det(to_eds, streams)
    subcarriers = np.arange(len(streams))
    for user in range(to_users.shape[1]):
        others = np.delete(streams, user, axis=2)
        without, slope = log_det(to_users[:, [user]], others)
        total += np.sum(at_users[:, user] - without[:, 0])
        in_users[:, user] = of_users[:, user] - slope[:, 0]

        without, slope = log_det(to_eds, others)
        best_ed = subcarriers, np.argmax(at_eds - without, axis=1)
        total -= np.sum((at_eds - without)[best_ed])
        in_eds[best_ed] -= (of_eds - slope)[best_ed]
    return total, in_users, in_eds


def best_phases(task, streams):
    """From the task's phases, for `streams` (I, N, stream) that carry their powers."""
    parts, settings = task.parts, task.settings
    streams = streams / np.sqrt(task.noise_w)
    sides = (
        (parts["h_cc"], parts["surface_to_user"], settings.cognitive_users),
        (parts["h_ce"], parts["surface_to_ed"], settings.eavesdroppers),
    )

    def loss(phases):
        reflected = np.exp(1j * phases)[:, None] * parts["to_surface"]
        links = [
            (direct + from_surface @ reflected).reshape(len(direct), count, -1, direct.shape[-1])
            for direct, from_surface, count in sides
        ]
        rate, *in_links = secrecy_rate(*links, streams)
        in_phases = np.zeros(len(phases))
        for (direct, from_surface, _), slope in zip(sides, in_links, strict=True):
            in_reflected = adjoint(from_surface) @ slope.reshape(direct.shape)
            in_phases += 2 * np.sum(in_reflected.conj() * 1j * reflected, axis=(0, 2)).real
        return -rate, -in_phases

    return minimize(loss, task.design, method="L-BFGS-B", jac=True, options={"maxiter": 100}).x


def streams_of(allocation, task):
    """Silence has no gradient, so maximum ratio takes its place."""
    if not allocation["p_s"].any():
        allocation = task.beams | {
            "p_s": np.full(task.subcarriers, 1),
            "p_z": 0 * allocation["p_z"],
        }
    signal, noise = (
        np.sqrt(allocation[power])[:, None, None] * np.atleast_3d(allocation[beam])
        for power, beam in (("p_s", "v_s"), ("p_z", "v_z"))
    )
    return np.concatenate([signal, noise], axis=2)


def alternate(task, rounds=20):
    """The best allocation of all rounds."""
    allocations = [task.optimise(beams="covariance")]
    for _ in range(rounds):
        task = task.with_design(best_phases(task, streams_of(allocations[-1], task)))
        allocations.append(task.optimise(beams="covariance"))
    return max(allocations, key=task.see)
