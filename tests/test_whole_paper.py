"""The default study from its channels to its figures, through the real Snakemake."""

import re

import seemax

from project import ROOT, Project, solved

FIGURES = ("fig2", "fig3", "fig4", "fig5", "fig6", "fig7", "optimality")


def test_the_whole_paper_end_to_end(tmp_path):
    project, few = Project(tmp_path), ["--set", "realisations=3"]
    assert set(solved(project.run("figures/fig2.pdf", *few))) == {"icsi_seem", "scsi_seem"}
    project.run(*few)
    for name in FIGURES:
        assert project.read(f"figures/{name}.pdf").startswith(b"%PDF")
        assert project.read(f"figures/{name}.png").startswith(b"\x89PNG")
    rows = project.summary()
    assert all(
        sum(int(row[f"n_{s}"]) for s in ("converged", "optimal", "fixed")) == 3 for row in rows
    )
    assert len(solved(project.files())) == 127 < len(rows)  # Figures share cases.
    assert b"| not tested |" not in project.read("results/claims.md")
    lines = project.output.splitlines()
    assert len(lines) < 40
    assert max(map(len, lines)) < 200
    assert "figures/fig7.pdf" in project.output
    assert lines[-1].startswith("Of the paper's 23 claims")

    project.run("--report", "report.html", *few)
    assert all(word in project.read("report.html") for word in (b"fig7.png", b"tables.html"))

    planned = project.seemax("run", ROOT / "config/quick.yaml", "--dry-run")
    assert set(re.findall(r"figures/\S+\.pdf", planned)) == {
        f"figures/quick/{n}.pdf" for n in FIGURES
    }
    assert "results/claims.md" not in planned
    project.run("figures/quick/fig3.pdf", ROOT / "config/quick.yaml")
    sizes = [len(seemax.load(name, folder=tmp_path)) for name in ("fig3", "quick/fig3")]
    assert sizes == [3 * 35, 3 * 15]
