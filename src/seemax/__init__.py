"""Secrecy energy efficiency in OFDM cognitive radio. These names are the whole public API."""

from seemax.api import solve
from seemax.errors import InputError
from seemax.result import Result
from seemax.study.locations import SNAKEFILE

__all__ = ["SNAKEFILE", "InputError", "Result", "solve"]
