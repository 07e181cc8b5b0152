"""Calls of seemax that several test files need."""

import numpy as np

import seemax
from seemax.cli import main


def draw(path, **settings):
    assert main(["draw", "-o", path, *(f"--set={k}={v}" for k, v in settings.items())]) == 0


def realised(results):
    return [result.see_realised for result in results]


def bounds(channels, scheme="capacity_bound", **settings):
    return np.array([r.upper_bound for r in seemax.solve(channels, scheme, **settings)])
