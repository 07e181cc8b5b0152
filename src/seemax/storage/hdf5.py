"""Open an HDF5 file for reading, whoever else has it open."""

from pathlib import Path

import h5py

from seemax.errors import InputError

# HDF5 1.8's format. Older MATLAB reads it, and a writer that holds it open locks no reader out.
FORMAT = ("v108", "v108")


def open_hdf5(path: Path) -> h5py.File:
    try:
        return h5py.File(path, "r", locking=False)  # Locks fail on many network disks.
    except OSError as error:
        if "locking" in str(error):  # This process has it open, and the choices must match.
            return h5py.File(path, "r")
        if "already open for write" in str(error):
            raise InputError(
                f"{path} is open for writing in another program. Close it there and try again. "
                "If that program crashed, run HDF5's h5clear -s on the file."
            ) from None
        raise
