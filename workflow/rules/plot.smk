rule plot:
    """Draw one experiment, from the solutions that it needs and no others."""
    input:
        order=PLAN.order_for("figures/{figure}.pdf", "figures/{figure}.png", "figures/{figure}.csv"),
        solutions=PLAN.solutions("results/solutions/{scheme}/{case}/{block}.h5"),
        measures=PLAN.measures("results/measures/{measure}/{case}/{block}.h5"),
        users_files=PLAN.users_files,
    output:
        "figures/{figure}.pdf",
        report(
            "figures/{figure}.png",
            caption="../report/figure.rst",
            category=PLAN.category("Figures", "figures/{figure}.pdf"),
        ),
        "figures/{figure}.csv",
    log:
        "logs/plot/{figure}.log",
    wildcard_constraints:
        figure=PLAN.figure_pattern,
    localrule: True
    params:
        caption=PLAN.caption,
    run:
        run_job(
            "seemax.pipeline.stages.plots:draw_figure",
            PLAN.order(output),
            log=log,
            threads=threads,
            resources=resources,
        )


rule export:
    """Draw one experiment in a further format."""
    input:
        order=PLAN.order_for("figures/{figure}.{suffix}"),
        solutions=PLAN.solutions("results/solutions/{scheme}/{case}/{block}.h5"),
        measures=PLAN.measures("results/measures/{measure}/{case}/{block}.h5"),
        users_files=PLAN.users_files,
    output:
        "figures/{figure}.{suffix}",
    log:
        "logs/plot/{figure}.{suffix}.log",
    wildcard_constraints:
        figure=PLAN.figure_pattern,
        suffix="|".join(EXTRA_FORMATS),
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.plots:draw_figure",
            PLAN.order(output),
            log=log,
            threads=threads,
            resources=resources,
        )
