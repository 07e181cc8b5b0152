"""From stored results to numbers, notes and figures. Nothing here solves a problem.

Read the files in this order:

1. tidy.py reads the stored results into one table, with a row for each realisation.
   loading.py finds those results for `seemax.load`.
2. gathering.py puts that table together with its experiment, as `Results`.
3. statistics.py has the means and their 95% intervals. averages.py applies them to one point,
   and summary.py writes results/summary.csv.
4. paper/ judges the paper's claims.
5. figures/ has the tools with which each file in kinds/ makes its curves and draws them.
6. captions.py and notes.py write the sentences under a figure, with the help of caveats.py,
   missing.py and phrases.py.
7. tables.py and rounding.py turn a figure's numbers into text. page.py writes
   results/tables.html. latex.py writes a LaTeX table, with tex_text.py and tex_signs.py.

SEE is the secrecy energy efficiency, and CSI is channel state information. PBS and CBS are the
primary and the cognitive base station, and PU and CU are their users. `ci95` is half the width of
a 95% confidence interval.
"""
