import pytest

import seemax
from seemax.pipeline import launcher

from project import ROOT

pytestmark = pytest.mark.usefixtures("scratch_folder")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("", "--cores all --logger seemax"),
        ("a.yaml figures/a.pdf -c2", "--configfile a.yaml --logger seemax figures/a.pdf -c2"),
        ("--set gap=0.1 --set=seed=1 all -n", "--config gap=0.1 seed=1 --cores all all -n"),
        ("--cores 2 a.yaml --full-output", "--configfile a.yaml --cores 2"),
        ("--config seed=1 gap=0.1 -j 3 --quiet", "--config seed=1 gap=0.1 -j 3 --quiet"),
        ("--report-metadata m.yaml -n", "--cores all --report-metadata m.yaml -n"),
        (
            "--report-meta m.yaml a.yaml -n",
            "--configfile a.yaml --cores all --report-meta m.yaml -n",
        ),
        ("-n a.yaml", "--configfile a.yaml --cores all -n"),
        ("--profile mine a.yaml", "--configfile a.yaml --logger seemax --profile mine"),
    ],
)
def test_run_does_the_obvious_thing(tmp_path, typed, meant):
    (tmp_path / "a.yaml").write_text("seed: 1")
    words = " ".join(launcher.snakemake_arguments(typed.split()))
    assert (
        words.replace(f" --snakefile {seemax.SNAKEFILE}", "").replace(
            f"--snakefile {seemax.SNAKEFILE} ", ""
        )
        == meant
    )


def test_the_study_among_the_results_can_be_run(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "results/study.yaml").write_text("seed: 1")
    arguments = launcher.snakemake_arguments(["results/study.yaml"])
    assert arguments[:2] == ["--configfile", "results/study.yaml"]


def test_seemaxs_own_studies_are_found_unless_the_folder_has_such_a_file(tmp_path):
    def study(typed):
        return launcher.snakemake_arguments([typed])[1]

    assert study("config/quick.yaml") == str(ROOT / "config/quick.yaml")
    assert study("./examples/study.yaml") == str(ROOT / "examples/study.yaml")
    with pytest.raises(seemax.InputError, match=r"Cannot read examples/absent\.yaml"):
        study("examples/absent.yaml")
    (tmp_path / "config").mkdir()
    (tmp_path / "config/quick.yaml").write_text("seed: 1")
    assert study("config/quick.yaml") == "config/quick.yaml"


def test_a_system_that_cannot_fork_is_told_what_to_use(monkeypatch):
    monkeypatch.delattr("os.fork")
    with pytest.raises(seemax.InputError, match="WSL"):
        launcher.run([])
