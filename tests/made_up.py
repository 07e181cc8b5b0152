"""Stand-ins: experiments with invented results, a tensor without PyTorch, and callable kernels."""

from functools import cache
from unittest.mock import patch

import numba
import numpy as np

from seemax.analysis import samples
from seemax.pipeline.orders import describe
from seemax.result import NUMBERS
from seemax.study.config import load_study

from project import ROOT

COUNT = 100
BUDGETS = {"sweep": {"cbs_power_dbm": [20, 30, 45]}}


def nothing_stored(*_, **__):
    return {"data": {}, "warnings": [], "has_own_beams": False, "versions": []}


def made_up(mean_of, noise=0.002, **overrides):
    """The configured experiments, with each measure scattered around `mean_of(point, name)`."""
    rng, experiments = np.random.default_rng(0), []
    shared = rng.uniform(0.5, 1.5, COUNT)  # As real channels do, this moves all schemes alike.
    for experiment in load_study(ROOT / "config/config.yaml", [], overrides).figures.values():
        with patch.object(samples, "_gather", nothing_stored):
            experiments.append(samples.load(describe(experiment)))
        stored = {}
        for point in experiments[-1].points:
            if (same := stored.setdefault(tuple(point.files), point)) is not point:
                point.data.update(same.data)
                continue
            point.data["status"] = np.full(COUNT, b"converged", "S20")
            point.data["message"] = np.full(COUNT, b"", "S99")
            for name in NUMBERS:
                scatter = (1 if name == "cbs_power_w" else shared) * rng.normal(1, noise, COUNT)
                point.data[name] = mean_of(point, name) * scatter
            for user in ("cu", "pu"):
                point.data[f"{user}_floor_broken_share"] *= 0
            point.data["history"] = np.outer(point.data["see"], [0, 0.9, 1])
    return experiments


def plain_mean(point, measure):
    s = point.settings
    level = (1 + len(point.scheme) / 9) * s["cbs_power_dbm"] * s["ed_antennas"] / 900
    return level * (1.25 if point.is_reference else 1) * (1.1 if measure == "upper_bound" else 1)


def own(methods=None, **entry):
    [experiment] = made_up(plain_mean, experiments={"a": entry}, methods=methods)
    return experiment


class Tensor:
    """It has PyTorch's methods, and like a tensor with a gradient refuses NumPy's."""

    def __init__(self, values):
        self.values = values

    def __array__(self, *_, **__):
        raise RuntimeError("Can't call numpy() on Tensor that requires grad.")

    def detach(self):
        return Tensor(self.values)

    cpu = to_dense = double = cdouble = detach

    def is_complex(self):
        return np.iscomplexobj(self.values)

    def numpy(self, force):
        return self.values


@cache
def callable_kernel(kernel):
    """Python cannot call a kernel as the engine compiles it."""
    return numba.njit(error_model="numpy")(kernel.py_func)
