"""Files: the pipeline's stored results, users' channels and allocations, and exports.

To see what seemax writes, read:

1. `results`, the HDF5 files of the pipeline, and `measurements`, the values of a user's measure.
2. `export`, the files for other programs, and `recorded`, the settings that a drawn file records.

To see how seemax reads a user's arrays, read in this order:

1. `variables` lists all arrays in a file or a Python object. `matlab` and `hdf5_layouts` know how
   MATLAB and Octave store them.
2. `selection` finds the wanted arrays among those, in any spelling.
3. `channel_shapes` works out which axis is which, and `shape_checks` compares shapes.
4. `channel_files`, `part_files` and `allocation_files` use these steps to read channels, the parts
   for a user's function `links`, and allocations.

`atomic` writes a file whole or not at all, and `hdf5` opens an HDF5 file.

PBS and CBS are the primary and the cognitive base station, CU is a cognitive user, and ED is an
eavesdropper. In shapes, R counts the realisations, I the subcarriers, N the antennas of a station,
K the EDs, U the CUs, and r the streams of one CU.
"""
