# A table or a figure has a fixed path, so no digest can show that it is out of date. Its `order`
# does: that file is written again whenever the output would no longer be the same.


rule summary:
    """Means, 95% intervals and counts by status, for every point of every experiment."""
    input:
        order=PLAN.order_for("results/summary.csv"),
        solutions=PLAN.solutions("results/solutions/{scheme}/{case}/{block}.h5"),
        measures=PLAN.measures("results/measures/{measure}/{case}/{block}.h5"),
        users_files=PLAN.users_files,
    output:
        report(
            "results/summary.csv",
            caption="../report/summary.rst",
            category=PLAN.category("Tables", "results/summary.csv"),
        ),
    log:
        "logs/summary.log",
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.publishing:write_summary",
            PLAN.order(output),
            log=log,
            threads=threads,
            resources=resources,
        )


rule claims:
    """A verdict on each testable statement of the paper."""
    input:
        order=PLAN.order_for("results/claims.md"),
        solutions=PLAN.solutions("results/solutions/{scheme}/{case}/{block}.h5"),
        measures=PLAN.measures("results/measures/{measure}/{case}/{block}.h5"),
        users_files=PLAN.users_files,
    output:
        report(
            "results/claims.md",
            caption="../report/claims.rst",
            category=PLAN.category("Tables", "results/claims.md"),
        ),
    log:
        "logs/claims.log",
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.publishing:write_claims",
            PLAN.order(output),
            log=log,
            threads=threads,
            resources=resources,
        )


# The next study replaces results/tables.html, but not this copy.
OWN_PAGE = f"results/pages/{PLAN.study.name}.html"


rule tables:
    """The figures, verdicts and numbers as one page."""
    input:
        order=PLAN.order_for("results/tables.html", OWN_PAGE, figures=FIGURES),
        figures=[f"figures/{figure}.png" for figure in FIGURES],
        solutions=PLAN.solutions("results/solutions/{scheme}/{case}/{block}.h5"),
        measures=PLAN.measures("results/measures/{measure}/{case}/{block}.h5"),
        users_files=PLAN.users_files,
    output:
        report(
            "results/tables.html",
            caption="../report/tables.rst",
            category=PLAN.category("Tables", "results/tables.html"),
        ),
        OWN_PAGE,
    log:
        "logs/tables.log",
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.plots:write_page",
            PLAN.order(output),
            list(input.figures),
            log=log,
            threads=threads,
            resources=resources,
        )
