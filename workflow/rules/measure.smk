rule measure:
    """Run one of the user's measures on one block of stored results."""
    input:
        PLAN.measured_solution,
    output:
        f"{MEASURED}/{{measure}}/{{case}}/{{block}}.h5",
    log:
        "logs/measure/{measure}/{case}/{block}.log",
    wildcard_constraints:
        measure=r"[^/]+",
        case=r"[^/]+",
        block=r"\d+-\d+",
    resources:
        mem_mb=PLAN.scaled(resources.memory_mb),
        vmem_mb=PLAN.scaled(resources.virtual_memory_mb),
        runtime=PLAN.scaled(resources.measure_runtime_min),
    params:
        order=PLAN.measure_order,
    shell:
        "exec {sys.executable:q} -Pm seemax.pipeline.jobs measure {params.order:q} {input:q} {output:q} >{log:q}"
