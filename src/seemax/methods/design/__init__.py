"""The search for a design, `design: search`. docs/explanation/designs.md says what it tries.

To see the steps of the search, read `choice` and `rounds` first. Each file uses only the files
above it here:

    link_gradient    the penalised secrecy rate, with its gradients in the streams and in the links
    link_vector      the links that follow from a design, as one vector
    link_map         from that vector to the arrays of `link_gradient`
    probing          what calls of `links` show: each entry's scale, and which designs are allowed
    local_model      the vector near one design, as a parabola in each entry
    joint_objective  the objective as a function of that vector, the powers and the beams
    joint_ascent     one run, which moves the design and the beams together
    joint_starts     the beams at which the runs begin
    rounds           which runs are made, and for how long
    choice           the scheme itself on the links that were found, and the best of its answers

`links` is the user's function from a design to the channels. An entry is one number of a design.
`search/__init__.py` lists the abbreviations and the letters of the axes.
"""
