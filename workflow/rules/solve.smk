rule solve:
    """Optimise one scheme at one sweep point, for one block of realisations."""
    input:
        solve_inputs,
    output:
        f"{SOLUTIONS}/{{scheme}}/{{case}}/{{block}}.h5",
    log:
        "logs/solve/{scheme}/{case}/{block}.log",
    wildcard_constraints:
        scheme=r"[^/]+",
        case=r"(conic|global)-[^/]+",
        block=r"\d+-\d+",
    resources:
        mem_mb=scaled(resources.memory_mb),
        runtime=scaled(resources.runtime_min),
    params:
        order=lambda wildcards: orders.solve_order(case_of(wildcards)),
    shell:
        "{sys.executable:q} -Pm seemax.jobs solve {params.order:q} {output:q} {input:q} >{log:q}"


rule score:
    """Score a scheme whose powers are fixed. It is too small a job for a cluster."""
    input:
        solve_inputs,
    output:
        f"{SOLUTIONS}/{{scheme}}/{{case}}/{{block}}.h5",
    log:
        "logs/solve/{scheme}/{case}/{block}.log",
    wildcard_constraints:
        scheme=r"[^/]+",
        case=r"none-[^/]+",
        block=r"\d+-\d+",
    localrule: True
    params:
        order=lambda wildcards: orders.solve_order(case_of(wildcards)),
    shell:
        "{sys.executable:q} -Pm seemax.jobs solve {params.order:q} {output:q} {input:q} >{log:q}"


rule compile:
    """Compile the global engine once, before the jobs that need it."""
    output:
        f"{RECORDS}/compiled-{{digest}}",
    log:
        "logs/compile-{digest}.log",
    priority: 1
    localrule: True
    shell:
        "{sys.executable:q} -Pm seemax.jobs compile {output:q} >{log:q}"
