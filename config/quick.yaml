# Every figure and table from a few realisations, to see that all of it works.
# It redraws figures/; a run without it brings the full ones back.
realisations: 3
