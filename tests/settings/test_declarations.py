import re

from seemax.cli import main
from seemax.settings.declarations import Settings
from seemax.settings.reading import read_settings
from seemax.settings.yaml_files import read_yaml

from project import ROOT
from settings_table import settings_table

MAIN = ROOT / "config/config.yaml"


def test_the_shipped_config_and_its_reference_match_the_defaults():
    typed = read_yaml(MAIN)
    del typed["experiments"]
    assert read_settings(typed) == Settings()
    assert settings_table() in (ROOT / "config/README.md").read_text(), "See settings_table.py."


def test_the_command_lists_every_setting_with_a_default_that_can_be_typed(capsys):
    assert main(["settings"]) == 0
    printed = capsys.readouterr().out
    defaults = dict(re.findall(r"^(\w+): (\S+)  \(", printed, re.MULTILINE))
    assert list(defaults) == list(vars(Settings()))
    assert read_settings({k: v for k, v in defaults.items() if v != "unset"}) == Settings()
    assert "eavesdroppers: 1  (1 to 256)\n    The number of eavesdroppers. They do not" in printed
