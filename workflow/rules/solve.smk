rule solve:
    """Run one method at one sweep point, for one block of realisations."""
    input:
        channels=PLAN.channels("results/channels/{draw}/{block}.h5"),
        compiled=PLAN.compiled_parts("results/records/compiled-{part}-{digest}"),
    output:
        solution="results/solutions/{scheme}/{case}/{block}.h5",
    log:
        "logs/solve/{scheme}/{case}/{block}.log",
    wildcard_constraints:
        scheme=r"[^/]+",
        case=r"(conic|global|search|bound|function)-[^/]+",
        block=r"\d+-\d+",
    priority: PLAN.priority
    resources:
        mem_mb=PLAN.scaled(needs.memory_mb),
        vmem_mb=PLAN.virtual_memory_mb,
        runtime=PLAN.scaled(needs.runtime_min),
    run:
        case = PLAN.case(wildcards)
        run_job(
            "seemax.pipeline.stages.solutions:solve",
            case,
            PLAN.channel_file(wildcards),
            output.solution,
            log=log,
            threads=threads,
            resources=resources,
            preload=preloads.for_solving(case),
        )


# A scheme whose powers are fixed is too small a job for a cluster.
use rule solve as score with:
    wildcard_constraints:
        scheme=r"[^/]+",
        case=r"none-[^/]+",
        block=r"\d+-\d+",
    localrule: True


rule compile:
    """Compile the global engine or a search once, before the jobs that need it."""
    output:
        marker="results/records/compiled-{part}-{digest}",
    log:
        "logs/compile-{part}-{digest}.log",
    priority: 1_000_000
    localrule: True
    run:
        run_job(
            "seemax.pipeline.stages.compiling:compile_part",
            wildcards.part,
            output.marker,
            log=log,
            threads=threads,
            resources=resources,
        )
