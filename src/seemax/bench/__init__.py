"""The one path from channels to results. The pipeline, the Python API and the commands share it.

Read the files in this order:

1. `solving` is the path itself: true channels, knowledge, method, answer, result.
2. `scoring` judges an answer on the true channels.
3. `validity` checks a user's answer against the budgets, and repairs its round-off.
4. `batches` is behind `seemax.solve` and `seemax.evaluate`. `workers` shares a batch among cores,
   and `link_sizes` finds the sizes of channels that follow from a design.
5. `drawn` is behind `seemax.draw`, and `scenarios` calls a user's channel model.
6. `differentiable` is behind `seemax.see`, and `batch_reading` reads that function's arguments.
7. `measuring` calls a user's measure.
8. `advice` has the warnings about input that can be solved, but may not be what the user meant.

PBS and CBS are the primary and the cognitive base station, and PU and CU are their users. ED is an
eavesdropper, and AN is artificial noise. SEE is the secrecy energy efficiency, and SNR the
signal-to-noise ratio. In shapes, R counts the realisations, I the subcarriers, U the CUs, N the
antennas of a station, and S the streams of all three transmissions (p, s, z).
"""
