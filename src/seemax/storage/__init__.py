"""Files: the pipeline's HDF5 results, users' channels, and exported answers."""
