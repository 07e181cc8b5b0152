"""`seemax.load` with `columns`, on the runs that earlier releases stored."""

import pandas as pd
import pytest

import seemax
from seemax.storage import results

from oracle import DATA

RUN = DATA / "release-0.4/run"
NAMING = "experiment scheme is_reference setting value curve_setting curve_value engine realisation"


@pytest.mark.parametrize("release", ["format-2", "format-3", "release-0.4"])
def test_each_column_alone_is_that_of_the_whole_table(release):
    whole = seemax.load("old", folder=DATA / release / "run")
    for name in whole:
        part = seemax.load("old", folder=DATA / release / "run", columns=[name])
        assert list(part) == list(dict.fromkeys([*NAMING.split(), name]))
        pd.testing.assert_frame_equal(part, whole[list(part)])


def test_no_other_dataset_is_read(monkeypatch):
    read, read_whole = set(), results._whole
    monkeypatch.setattr(results, "_whole", lambda f, name: read.add(name) or read_whole(f, name))
    seemax.load("old", folder=RUN, columns=("see", "seed"))
    assert read == {"realisation", "see"}


def test_one_file_and_one_name():
    table = seemax.load(DATA / "format-1/solved-2-3.h5", columns="see")
    assert list(table) == ["scheme", "engine", "realisation", "see"]
    assert list(table.realisation) == [2, 3]


@pytest.mark.parametrize(
    ("columns", "message"),
    [(["radiatd"], "no column 'radiatd'. Did you mean 'radiated'"), (3, "list"), ([None], "list")],
)
def test_a_wrong_column_is_explained(columns, message):
    with pytest.raises(seemax.InputError, match=message):
        seemax.load("old", folder=RUN, columns=columns)
