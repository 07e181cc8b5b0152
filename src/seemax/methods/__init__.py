"""The methods. A method turns what the transmitter knows of one realisation into an `Answer`.

`bench/scoring.py` then judges that answer on the true channels. Read the files in this order:

1. `environment` holds the channels of one realisation.
2. `knowledge` holds what the transmitter knows of those channels.
3. `answer` is what every method returns.
4. `posing` turns a built-in scheme into a problem for an engine.
5. `builtin` runs a built-in scheme: it chooses the beams, poses the problem and calls the engine.

The folders go beyond the paper. `search/` searches for better beams, and `design/` for a design,
such as the phases of a reflecting surface. `bounds/` gives upper bounds for any transmitter. `own/`
has users' own functions and answers. `span` and `ed_samples` serve these folders.

PBS and CBS are the primary and the cognitive base station, and PU and CU are their users. ED is an
eavesdropper, AN is artificial noise, and SEE is the secrecy energy efficiency. In shapes, I counts
the subcarriers, U the CUs, K the EDs, and N the antennas of a station.
"""
