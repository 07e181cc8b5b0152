rule plot:
    """Draw one experiment, from the solutions that it needs and no others."""
    input:
        unpack(published(*FIGURE_FILES)),
    output:
        FIGURE_FILES[0],
        report(FIGURE_FILES[1], caption="../report/figure.rst", category="Figures"),
    log:
        "logs/plot/{figure}.log",
    wildcard_constraints:
        figure=one_of(STUDY.figures),
    localrule: True
    params:
        caption=caption,
    shell:
        "{sys.executable:q} -Pm seemax.jobs plot {input.order:q} >{log:q}"
