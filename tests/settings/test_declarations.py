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
