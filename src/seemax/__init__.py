"""Secrecy energy efficiency (SEE) in OFDM cognitive radio: secret bits for each hertz and joule.

A primary base station (PBS) serves a primary user (PU). A cognitive base station (CBS) serves a
cognitive user (CU) on the same subcarriers of an orthogonal frequency-division multiplexing (OFDM)
system. An eavesdropper (ED) listens to both, and the CBS may jam it with artificial noise (AN).
seemax chooses the powers and the beams that maximise the SEE, and scores your own method on the
same channels.

Equation numbers such as (13) are those of the paper: Jiang, Zou, Ouyang and Zhu, IEEE Transactions
on Vehicular Technology 67(12), 2018, arXiv 1810.05119.

The public names
----------------
These names are the whole public API. Each function and class has its own help, with an example.

- `draw` makes random channels.
- `solve` runs a built-in scheme or your own method on channels.
- `evaluate` scores powers and beams that you computed elsewhere.
- `see` and `secrecy_rates` are the formulas alone. PyTorch and JAX can differentiate them.
- `load` reads the results of the shell command `seemax run` into a pandas table.
- `Result` is what `solve` and `evaluate` return for each realisation.
- `Task` is given to your method, `Scene` to your channel model, and `Trial` to your measure.
- `InputError` is raised for bad input.
- `SNAKEFILE` is the path of the Snakemake workflow, for use as a module in your own workflow.

Shapes and settings
-------------------
A setting is a keyword argument, and no config file is read. These settings give the sizes of the
arrays. They are shown with their defaults:

- R is `realisations=100`, the number of independent draws of all channels.
- I is `subcarriers=8`.
- N_P is `pbs_antennas=4`, and N_C is `cbs_antennas=4`.
- K is `eavesdroppers=1`, and N_E is `ed_antennas=3` for each eavesdropper.
- U is `cognitive_users=1`, and N_U is `cu_antennas=1` for each cognitive user.

`help(seemax.solve)` names the other common settings, and the shell command `seemax settings` lists
all of them. A link's name gives its sender and its receiver: `h_ce` goes from the CBS to the ED.
Powers are in watts unless a name ends in `_dbm`. Rates are in bit/s/Hz, and the SEE is in bit/Hz/J.

Examples
--------
Draw two realisations of the channels, and run the paper's algorithm on them:

>>> import seemax
>>> channels = seemax.draw(realisations=2)
>>> [round(result.see, 2) for result in seemax.solve(channels)]
[0.25, 0.16]

Compare your own method. It is one function, which returns the watts on each subcarrier:

>>> def allocate(task):
...     user_hears_more = task.gains["cc"] > task.gains["ce"]
...     return {"p_s": user_hears_more * task.cbs_budget_w / task.subcarriers}
>>> [round(result.see, 2) for result in seemax.solve(channels, allocate)]
[0.23, 0.14]
"""

from seemax.api import draw, evaluate, load, secrecy_rates, see, solve
from seemax.errors import InputError
from seemax.packaged import SNAKEFILE
from seemax.result import Result
from seemax.task import Scene, Task, Trial

__version__ = "0.5.0"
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
