"""The folders of the package, as docs/development.md lists them."""

import ast
import graphlib
import json
import re
import subprocess
import sys
from collections import Counter

import pytest

from seemax import kinds
from seemax.experiment.source import SOLVING_FOLDERS
from seemax.study.config import load_study

from project import ROOT

PACKAGE = ROOT / "src/seemax"
SHARED = ["errors", "packaged", "schemes", "result", "task"]
PARTS = ["model", "settings", "user_code", "engines", "storage", "methods", "bench"]
PARTS += ["experiment", "analysis", "kinds", "study", "pipeline", "api", "cli"]
TREES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text())
    for path in PACKAGE.rglob("*.py")
    if not path.name.startswith("__")
}


def imports(node):
    """The package's modules that are imported when the code runs, inside functions too."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return set()
    if isinstance(node, ast.ImportFrom):
        names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        return {name.removeprefix("seemax.") for name in names if "seemax." in name} & set(TREES)
    return {name for child in ast.iter_child_nodes(node) for name in imports(child)}


def test_imports_run_one_way():
    graph = {module: imports(tree) for module, tree in TREES.items()}
    graphlib.TopologicalSorter(graph).prepare()  # It raises an error for a circle.
    rank = [*SHARED, *PARTS].index
    for module, imported in graph.items():
        for other in imported:
            assert rank(other.split(".")[0]) <= rank(module.split(".")[0]), (module, other)


def test_a_solutions_digest_covers_every_folder_that_solving_can_import():
    assert list(SOLVING_FOLDERS) == PARTS[: PARTS.index("bench") + 1]


def test_one_name_has_one_meaning():
    names = Counter(module.split(".")[-1] for module in TREES)
    for node in (node for tree in TREES.values() for node in tree.body):
        if isinstance(node, ast.ClassDef):
            names[node.name] += 1
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).istitle():
            names[ast.unparse(node.targets[0])] += 1
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_planning_a_run_needs_no_numpy():
    modules = "seemax.cli, seemax.bench.workers, seemax.pipeline.orders, seemax.kinds"
    every_kind = "list(map(seemax.kinds.named, seemax.kinds.names()))"
    code = f"import sys, {modules}; {every_kind}; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_no_other_file_branches_on_the_name_of_a_kind():
    for module, tree in TREES.items():
        tests = (node for node in ast.walk(tree) if isinstance(node, ast.Compare | ast.MatchValue))
        texts = {getattr(node, "value", None) for test in tests for node in ast.walk(test)}
        assert not texts & set(kinds.names()), module


def test_the_manuals_tables_name_functions_that_exist():
    pages = "\n".join(page.read_text() for page in (ROOT / "docs/explanation").glob("*.md"))
    links = re.findall(r"\[`(\w+)`\]\(\.\./\.\./(src/\S+\.py)\)", pages)
    assert len(links) > 30
    for name, path in links:
        assert re.search(rf"(def|class) {name}\b", (ROOT / path).read_text()), (name, path)


def test_pytest_runs_without_xdist():
    one_test = f"{__file__}::test_the_tests_mirror_the_source"
    command = [sys.executable, "-m", "pytest", "-p", "no:xdist", "-p", "no:cacheprovider", one_test]
    assert "1 passed" in subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    others = {folder.name for folder in folders if not (PACKAGE / folder).is_dir()}
    assert others == {"workflow", "cluster", "releases"}


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="needs a clone")
def test_a_run_writes_to_no_tracked_file():
    outputs = ["figures/fig3.png", "figures/fig3.csv", "results/a", "logs/a", ".snakemake/a"]
    ignored = subprocess.check_output(["git", "check-ignore", *outputs], cwd=ROOT, text=True)
    assert ignored.split() == outputs
    tracked = subprocess.check_output(
        ["git", "ls-files", "figures", "results"], cwd=ROOT, text=True
    )
    assert {path.rpartition("/")[0] for path in tracked.split()} == {"figures/_shipped"}


def test_no_study_can_draw_among_the_shipped_figures(tmp_path):
    names = "fig3", "_shipped/fig4", "./_shipped/a", "../figures/_shipped/b"
    study = tmp_path / "_shipped.yaml"
    study.write_text(json.dumps({"experiments": {name: {"schemes": "eem"} for name in names}}))
    paths = load_study(ROOT / "config/config.yaml", [study], {}).figures
    assert set(paths) == {"shipped/fig3", "shipped_fig4", "shipped_a", "figures__shipped_b"}
