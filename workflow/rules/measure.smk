rule measure:
    """Run one of the user's measures on one block of stored results."""
    input:
        solution=PLAN.measured_solution("results/solutions/{scheme}/{case}/{block}.h5"),
    output:
        measured="results/measures/{measure}/{case}/{block}.h5",
    log:
        "logs/measure/{measure}/{case}/{block}.log",
    wildcard_constraints:
        measure=r"[^/]+",
        case=r"[^/]+",
        block=r"\d+-\d+",
    resources:
        mem_mb=PLAN.scaled(needs.memory_mb),
        vmem_mb=PLAN.virtual_memory_mb,
        runtime=PLAN.scaled(needs.measure_runtime_min),
    run:
        run_job(
            "seemax.pipeline.stages.solutions:measure",
            PLAN.case(wildcards),
            wildcards.measure,
            PLAN.channel_file(wildcards),
            input.solution,
            output.measured,
            log=log,
            threads=threads,
            resources=resources,
        )
