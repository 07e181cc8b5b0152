"""Secrecy energy efficiency in OFDM cognitive radio. These names are the whole public API."""

from seemax.api import draw, evaluate, load, secrecy_rates, see, solve
from seemax.errors import InputError
from seemax.packaged import SNAKEFILE
from seemax.result import Result
from seemax.task import Scene, Task, Trial

__version__ = "0.4.1"
__all__ = [
    "SNAKEFILE",
    "InputError",
    "Result",
    "Scene",
    "Task",
    "Trial",
    "draw",
    "evaluate",
    "load",
    "secrecy_rates",
    "see",
    "solve",
]
