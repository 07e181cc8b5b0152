"""An experiment's catalogue: which files hold its results, and the settings of each point.

A catalogue is plain JSON, because a run stores it in results/records/. `seemax.load` reads it from
there, with no config, and in any later release. So its keys must keep their meanings.
"""

from typing import Any

Catalogue = dict[str, Any]
