"""The tables of known values in tests/data."""

import csv

import numpy as np

import seemax

import oracle
from project import ROOT


def rows_of(name):
    with (oracle.DATA / name).open() as file:
        return [{k: v for k, v in row.items() if v} for row in csv.DictReader(file)]


def one_realisation(file, number):
    folder = ROOT / "config/data" if file == "munich.npz" else oracle.DATA
    return {name: h[[int(number)]].astype(complex) for name, h in np.load(folder / file).items()}


def several_known_eds():
    """Channels, settings, an SEE that is reachable without minimum rates, and a bound."""
    for row in rows_of("limits.csv"):
        *settings, _, (_, reachable), (_, bound), _ = row.items()
        channels = seemax.draw(realisations=1, **dict(settings))
        yield channels, dict(settings), float(reachable), float(bound)


def one_known_ed():
    """Channels, settings, the optimum with a silent PBS, and an estimate of a bound."""
    for row in rows_of("beams.csv"):
        values = float(row["silent_pbs_see"]), float(row["ceiling_estimate"])
        channels = one_realisation(row["file"], row["realisation"])
        yield channels, {"cbs_power_dbm": row["cbs_power_dbm"]}, *values


def several_users():
    """Channels, a scheme, settings, and the SEE or the rate that is reachable."""
    arrays = np.load(oracle.DATA / "users.npz")
    for settings in rows_of("users.csv"):
        row, scheme, reachable = (settings.pop(key) for key in ("row", "scheme", "reachable"))
        channels = {link: arrays[f"{link}_{row}"][None] for link in ("h_cc", "h_ce")}
        yield channels, scheme, settings | {"primary_network": False}, float(reachable)


def shares_of_several_users():
    """The share of the reachable value that the search gets in each row of users.csv.

    It returns the shares of all rows, and the shares of the rows with one user and one ED.
    """
    shares, of_one_pair = [], []
    for channels, scheme, settings, reachable in several_users():
        [result] = seemax.solve(channels, scheme, **settings)
        share = (result.secrecy_rate if scheme == "srm" else result.see) / reachable
        shares.append(share)
        if settings["cognitive_users"] == settings["eavesdroppers"] == "1":
            of_one_pair.append(share)
    return shares, of_one_pair


def surfaces():
    """Parts with phases of 0, settings, and the SEE that is reachable."""
    arrays = np.load(oracle.DATA / "surface.npz")
    names = "h_cc", "h_ce", "to_surface", "surface_to_user", "surface_to_ed"
    for row in rows_of("surface.csv"):
        parts = {name: arrays[f"{name}_{row['row']}"][None] for name in names}
        parts["design"] = np.zeros((1, int(row["elements"])))
        settings = {name: int(row[name]) for name in ("cognitive_users", "eavesdroppers")}
        yield parts, settings | {"primary_network": False}, float(row["reachable"])


def jammed():
    """The same, for one user whose secrecy needs jamming."""
    for settings in rows_of("jammed.csv"):
        scheme, reachable, _ = (settings.pop(key) for key in ("scheme", "reachable", "at_ff271ac"))
        yield seemax.draw(realisations=1, **settings), scheme, settings, float(reachable)
