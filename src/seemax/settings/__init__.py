"""Declare the settings, read them as people type them, and name them in words.

Read the files in this order:

1. declarations.py has each setting, with its default, its range and its meaning.
2. usage.py says which settings can change the result of a case.
3. reading.py checks the values that people type, and yaml_files.py reads and writes config files.
4. words.py names settings and columns for axes, legends and captions.

PBS and CBS are the primary and the cognitive base station, and PU and CU are their users. ED is an
eavesdropper, AN is artificial noise, and CSI is channel state information.
"""
