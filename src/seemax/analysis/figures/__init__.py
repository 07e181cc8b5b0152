"""The tools with which each kind of figure makes its curves and draws them.

Read the files in this order:

1. charts.py declares a `Chart`, which is what a figure shows, as numbers and words.
2. curves.py makes a chart's curves from the results, and names them.
3. drawing.py turns a chart into a figure in each format.
4. lines.py and bars.py draw the curves, on the axes from panels.py and axes.py.
5. theme.py and fonts.py set the look, and sight.py notes the values that an axis cannot show.

powers.py stands apart: it draws one realisation for `seemax solve --plot`.
"""
