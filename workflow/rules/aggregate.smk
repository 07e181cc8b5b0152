rule summary:
    """Means, 95% intervals and counts by status, for every point of every experiment."""
    input:
        unpack(published("results/summary.csv")),
    output:
        report("results/summary.csv", caption="../report/summary.rst", category="Tables"),
    log:
        "logs/summary.log",
    localrule: True
    shell:
        "{sys.executable:q} -Pm seemax.jobs summary {input.order:q} >{log:q}"


rule claims:
    """A verdict on each testable statement of the paper."""
    input:
        unpack(published("results/claims.md")),
    output:
        report("results/claims.md", caption="../report/claims.rst", category="Tables"),
    log:
        "logs/claims.log",
    localrule: True
    shell:
        "{sys.executable:q} -Pm seemax.jobs claims {input.order:q} >{log:q}"


rule tables:
    """The claims and the summary as a page that the report can display."""
    input:
        unpack(published("results/tables.html")),
    output:
        report("results/tables.html", caption="../report/tables.rst", category="Tables"),
    log:
        "logs/tables.log",
    localrule: True
    shell:
        "{sys.executable:q} -Pm seemax.jobs tables {input.order:q} >{log:q}"
