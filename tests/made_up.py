"""Stand-ins: experiments with invented results, a tensor without PyTorch, and callable kernels."""

import io
from functools import cache

import numba
import numpy as np
import pandas as pd
from scipy import stats

from seemax.analysis import notes, page
from seemax.analysis.figures import drawing
from seemax.analysis.gathering import Provenance, Results
from seemax.result import NUMBERS
from seemax.study.config import load_study

from project import ROOT

COUNT = 100
FUNCTION = f"{ROOT}/examples/water_filling.py:allocate"
BUDGETS = {"sweep": {"cbs_power_dbm": [20, 30, 45]}}


class MadeUpPoint:
    """A test may change its `data`, which has one array for each column of the tidy table."""

    def __init__(self, point):
        self.scheme, self.settings = point.method.name, point.case.used_settings
        self.value, self.curve, self.is_reference = point.value, point.curve, point.is_reference
        self.data, self.has_own_beams, self.versions = {}, False, []


class MadeUp:
    """An experiment, and what the pipeline's stages would make of its invented results."""

    def __init__(self, experiment):
        self.experiment, self.name = experiment, experiment.name
        self.points = list(map(MadeUpPoint, experiment.points))

    def results(self):
        rows = [pd.DataFrame(p.data, index=[k] * COUNT) for k, p in enumerate(self.points)]
        provenance = [Provenance([], p.has_own_beams, False, p.versions) for p in self.points]
        return Results(self.experiment, pd.concat(rows), provenance)

    def chart(self):
        return self.experiment.kind.chart(self.results())

    def notes(self):
        return notes.about_chart(self.chart())

    def draw(self):
        return drawing.draw(self.chart(), self.notes() if self.experiment.look.footnotes else [])

    def render(self, suffix):
        return drawing.render(self.chart(), self.notes(), [suffix])[0]

    def csv(self):
        table = pd.read_csv(io.BytesIO(self.render(".csv")))
        return {name: column.to_numpy() for name, column in table.items()}


def as_html(experiments):
    charts, all_notes = [e.chart() for e in experiments], [e.notes() for e in experiments]
    return page.as_html(charts, all_notes, [b"png"] * len(experiments))


def made_up(mean_of, noise=0.002, **overrides):
    """The configured experiments, with each measure scattered around `mean_of(point, name)`."""
    rng, experiments = np.random.default_rng(0), []
    shared = rng.uniform(0.5, 1.5, COUNT)  # As real channels do, this moves all schemes alike.
    for experiment in load_study(ROOT / "config/config.yaml", [], overrides).figures.values():
        experiments.append(MadeUp(experiment))
        stored = {}
        for point, real in zip(experiments[-1].points, experiment.points, strict=True):
            if (same := stored.setdefault(real.case.folder, point)) is not point:
                point.data.update(same.data)
                continue
            point.data["status"] = np.full(COUNT, "converged", object)
            point.data["message"] = np.full(COUNT, "", object)
            for name in (*NUMBERS, *experiment.measures):
                scatter = (1 if name == "cbs_power_w" else shared) * rng.normal(1, noise, COUNT)
                point.data[name] = mean_of(point, name) * scatter
            for user in ("cu", "pu"):
                point.data[f"{user}_floor_broken_share"] *= 0
            point.data["history"] = [(0, 0.9 * see, see) for see in point.data["see"]]
    return experiments


def plain_mean(point, measure):
    s = point.settings
    level = (1 + len(point.scheme) / 9) * s["cbs_power_dbm"] * s["ed_antennas"] / 900
    return level * (1.25 if point.is_reference else 1) * (1.1 if measure == "upper_bound" else 1)


def own(methods=None, measures=(), **entry):
    """`measures` are names. No function of theirs runs."""
    typed = {"methods": methods, "measures": dict.fromkeys(measures, FUNCTION)}
    [experiment] = made_up(plain_mean, experiments={"a": entry}, **typed)
    return experiment


def legend_of(figure):
    legends = [legend.get_texts() for legend in figure.legends]
    return [text.get_text().replace("\n", " ") for texts in legends for text in texts]


def band(collection, x):
    """The lower and the upper end at each x."""
    vertices = collection.get_paths()[0].vertices
    return np.array([(min(y), max(y)) for y in (vertices[vertices[:, 0] == v, 1] for v in x)])


def half_width(values):
    return stats.sem(values) * stats.t.ppf(0.975, len(values) - 1)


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
