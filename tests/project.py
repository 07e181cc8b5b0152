"""Run the real workflow in a scratch folder."""

import contextlib
import csv
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import yaml

from seemax.study.config import load_study, main_config

ROOT = Path(__file__).parents[1]
SUMMARY = "results/summary.csv"


def small(**changes):
    experiment = {"sweep": {"cbs_power_dbm": [30]}, "schemes": ["icsi_seem", "equal"]}
    return {"realisations": 4, "seeds_per_job": 4, "experiments": {"a": experiment}} | changes


def heed_ctrl_c():
    """For a child process. It would inherit that tests in the background ignore the signal."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def heeding_permissions(command):
    """The command, made to respect the permissions of files even if the tests run as root."""
    if os.geteuid() != 0:
        return command
    return ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override", *command]


def copy_of_the_source(folder):
    """A copy that a test may edit. Returns the folder to put on PYTHONPATH."""
    for part in ("src", "workflow", "config", "profiles"):
        shutil.copytree(ROOT / part, folder / part)
    shutil.copy(ROOT / "Snakefile", folder)
    return folder / "src"


class Project:
    def __init__(self, folder, config=None, **environment):
        self.folder, self.environment = Path(folder), os.environ | environment
        self.folder.mkdir(parents=True, exist_ok=True)
        if config is not None:
            self.configure(config)

    def configure(self, config):
        text = config if isinstance(config, str) else yaml.safe_dump(config)
        (self.folder / "config").mkdir(exist_ok=True)
        (self.folder / "config/config.yaml").write_text(text, encoding="utf-8")

    def copy_into(self, folder):
        return Project(shutil.copytree(self.folder, folder / "copy"))

    def start(self, *arguments, **options):
        command = [sys.executable, "-m", "seemax", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen(command, cwd=self.folder, env=self.environment, **pipes | options)

    def seemax(self, *arguments, succeeds=True, **options):
        process = self.start(*arguments, **options)
        output = process.communicate()[0]
        assert (process.returncode == 0) == succeeds, output
        assert "Traceback" not in output, output
        return output

    def run(self, *arguments, **options):
        """Run the workflow. Returns the files under results/ and figures/ that it wrote."""
        before = self.files()
        self.output = self.seemax("run", "--cores=2", *arguments, **options)
        return {path for path, stamp in self.files().items() if before.get(path) != stamp}

    def unsolved(self, **settings):
        """Ask the plan, and run nothing: the stored files that a run would have to make."""
        with contextlib.chdir(self.folder):
            cases = load_study(main_config(), [], settings).cases
            needed = (path for one in cases for path in one.channel_files() + one.result_files())
            return {path for path in needed if not Path(path).exists()}

    def files(self):
        paths = [*self.folder.glob("results/**/*.*"), *self.folder.glob("figures/**/*.*")]
        return {
            path.relative_to(self.folder).as_posix(): path.stat().st_mtime_ns
            for path in paths
            if path.is_file()
        }

    def read(self, path):
        return (self.folder / path).read_bytes()

    def summary(self):
        return list(csv.DictReader(self.read(SUMMARY).decode().splitlines()))


def solved(written):
    """The scheme of each solution file, sorted."""
    return sorted(path.split("/")[2] for path in written if path.startswith("results/solutions"))


def drew_channels(written):
    return any(path.startswith("results/channels") for path in written)
