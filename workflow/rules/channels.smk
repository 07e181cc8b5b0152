rule channels:
    """Draw one block of realisations, or cut it from the user's channel file."""
    output:
        channels="results/channels/{draw}/{block}.h5",
    log:
        "logs/channels/{draw}/{block}.log",
    wildcard_constraints:
        draw=r"[^/]+",
        block=r"\d+-\d+",
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.realisations:store_channels",
            PLAN.case(wildcards),
            output.channels,
            log=log,
            threads=threads,
            resources=resources,
        )
