"""Channel files as people save them: the right number, or words that name the cause."""

import re
from types import SimpleNamespace

import h5py
import numpy as np
import pytest
from scipy.io import loadmat, savemat

import seemax
from seemax import InputError
from seemax.cli import main

import oracle
from project import ROOT

INPUTS = oracle.DATA / "inputs"
BASE = dict(np.load(INPUTS / "base_right.npz"))
EACH = [{name: h[k] for name, h in BASE.items()} for k in range(2)]

pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.usefixtures("scratch_folder")]


def mean_see(channels, **options):
    return np.mean([result.see_realised for result in seemax.solve(channels, **options)])


@pytest.mark.parametrize(
    ("typed", "see", "warning"),
    [
        ("base_right.npz", 0.25941, None),
        ("near.npz --scheme scsi_seem", 0.58, "ed_mean_gain=channels"),
        ("near.npz --scheme scsi_seem --set distance_m=81.2", 0.90381, None),
        ("base_right.npz --scheme scsi_seem", ..., None),
        ("base_right.npz --set distance_m=100", 0.25941, "distance_m has no effect"),
        ("base_right.npz --set gap=0.1", 0.25941, "gap has no effect"),
        ("base_right.npz --set rice_k=3", 0.25941, "rice_k has no effect"),
        ("squeezed.mat", 0.13598, r"\(--axes IN\)"),
        ("squeezed.mat --axes IN", 0.61871, None),
        ("real_imag_axis.npz", 0.065264, r"\(--axes IENC\)"),
        ("real_imag_axis.npz --axes IENC", 0.20639, None),
        ("real_imag_axis_right.npz", 0.20639, None),
        ("imag_beside.npz", 0.25941, None),
        ("re_im.mat", 0.25941, None),
        ("cells.mat", 0.25941, None),
        ("struct_array.mat", 0.25941, None),
        ("octave_hdf5.h5", 0.25941, None),
        ("npy_folder", 0.25941, None),
        ("seven_axes.npz --axes RENI", 0.25547, None),
        ("seven_axes.npz", 0.25547, None),
        ("column_major.h5 --axes RINE", 0.12995, None),
        ("columns.npz", 0.29344, None),
        ("unit_variance.npz", ..., "path loss was left out.*noise_power_w=1"),
        ("unit_variance.npz --set noise_power_w=1", 0.35207, None),
        ("power_gains.npz", ..., "implausibly low.*power gains"),
        ("decibels.npz", ..., "look like dB"),
        ("one_metre.npz", ..., None),
        ("half.npz --set noise_power_w=1", ..., None),
    ],
)
def test_the_number_and_the_warning(capsys, typed, see, warning):
    name, *options = typed.split()
    assert main(["solve", str(INPUTS / name), *options]) == 0
    shown = capsys.readouterr()
    if see is not ...:
        closing = float(re.search(r"Mean SEE: (\S+)", shown.out)[1])
        expected = re.search(r"expected (\S+)\.$", shown.out)
        if "distance_m=81.2" in typed:
            closing = float(expected[1])
        assert closing == pytest.approx(see, abs=0.005 if see == 0.58 else 2e-5)
    assert re.match(r"Read \d+ realisations? of \d subcarriers.*\nMean SNR.* h_ce -?\d", shown.err)
    warnings = [line for line in shown.err.splitlines() if line.startswith("WARNING")]
    assert bool(warnings) == bool(warning)
    assert not warning or re.search(warning, warnings[0])


@pytest.mark.parametrize("name", ["octave_text.mat", "octave_binary.mat"])
def test_octaves_own_formats_are_named(name):
    with pytest.raises(seemax.InputError, match=r"Octave.*save -v7"):
        seemax.solve(INPUTS / name)


def test_infinity_in_half_precision_is_refused():
    with pytest.raises(seemax.InputError, match="h_cc has NaN, infinite"):
        seemax.solve(BASE | {"h_cc": np.full((2, 8, 4), np.inf, np.float16)})


def test_measured_mean_gains_make_the_statistical_scheme_realistic(caplog):
    city, settings = ROOT / "config/data/munich.npz", {"scheme": "scsi_seem", "realisations": 10}
    assumed = seemax.solve(city, **settings)
    assert "assumes an eavesdropper at 500 m" in caplog.text
    caplog.clear()
    measured = seemax.solve(city, ed_mean_gain="channels", **settings)
    assert "assumes an eavesdropper" not in caplog.text
    errors = [abs(np.mean([r.see - r.see_realised for r in run])) for run in (assumed, measured)]
    assert errors[1] < 0.25 * errors[0]
    near = {name: h[:1] for name, h in np.load(INPUTS / "near.npz").items()}
    lengths = {
        f"distance_{link}_m": (np.mean(abs(near[f"h_{link}"]) ** 2) / 10**-3.45) ** (-1 / 3.8)
        for link in ("pe", "ce")
    }
    by_file = mean_see(near, scheme="scsi_seem", ed_mean_gain="channels")
    assert by_file == pytest.approx(mean_see(near, scheme="scsi_seem", **lengths), rel=1e-3)


def cells(items):
    array = np.empty(len(items), dtype=object)
    array[:] = [None] * len(items)
    for k, item in enumerate(items):
        array[k] = item
    return array


def saved(variables):
    savemat("h.mat", variables)
    return "h.mat"


def cells_in_version_7_3():
    with h5py.File("h.mat", "w") as file:
        for name, h in BASE.items():
            parts = [file.create_dataset(f"#refs#/{name}{k}", data=h[k].T) for k in range(2)]
            file.create_dataset(name, data=[[part.ref] for part in parts], dtype=h5py.ref_dtype)
            file[name].attrs["MATLAB_class"] = b"cell"
    return "h.mat"


def pairs(h, axis):
    return np.stack([h.real, h.imag], axis)


@pytest.mark.parametrize(
    "source",
    [
        lambda: saved({"ch": cells(EACH)}),
        cells_in_version_7_3,
        lambda: {name.replace("h_", "H"): h for name, h in BASE.items()},
        lambda: {name: {"real": h.real, "imag": h.imag} for name, h in BASE.items()},
        lambda: {name: pairs(h, -1) for name, h in BASE.items()},
        lambda: {name: pairs(h, 0) for name, h in BASE.items()},
        lambda: {name: h[:, None] for name, h in BASE.items()},
        lambda: EACH,
        lambda: SimpleNamespace(**BASE),
        lambda: loadmat(saved({"ch": BASE})),
        lambda: loadmat(saved({"ch": BASE}))["ch"],
        lambda: loadmat(saved({"ch": BASE}), struct_as_record=False, squeeze_me=True)["ch"],
        lambda: loadmat(INPUTS / "struct_array.mat"),
    ],
)
def test_neighbouring_layouts(source, caplog):
    assert mean_see(source(), scheme="equal") == mean_see(BASE, scheme="equal")
    assert not caplog.text


@pytest.mark.parametrize("mode", ["w", "r"])
def test_a_file_or_group_that_this_process_has_open(mode):
    with h5py.File("h.h5", "w") as file:
        file.create_group("run").update(BASE)
    with h5py.File("h.h5", mode) as file:
        if mode == "w":
            file.create_group("run").update(BASE)
        for source in ("h.h5", file, file["run"]):
            assert mean_see(source, scheme="equal") == mean_see(BASE, scheme="equal")


def test_one_subcarrier_without_its_axis(caplog):
    dropped = {name: h[:, 0] for name, h in BASE.items()}
    assert len(seemax.solve(dropped)) == 1
    assert "--axes REN" in caplog.text
    assert mean_see(dropped, axes="REN") == mean_see({name: h[:, :1] for name, h in BASE.items()})
    assert (
        mean_see({k: h[0] for k, h in dropped.items()}) == seemax.solve(dropped, axes="REN")[0].see
    )


@pytest.mark.parametrize("links", [["h_pp"], ["h_ce"], ["h_pe", "h_ce"], ["h_pp", "h_pc", "h_pe"]])
def test_a_blocked_link_as_a_scalar(links):
    expected = mean_see(BASE | {link: 0 * BASE[link] for link in links})
    assert mean_see(saved(BASE | dict.fromkeys(links, 0))) == pytest.approx(expected)


@pytest.mark.parametrize("name", ["h_ce_phase", "Hce", "h_ce_re", "h_ce2", "g_ce", "h_ec"])
def test_a_variable_that_looks_like_a_link_is_never_ignored_in_silence(name, caplog):
    assert mean_see(BASE | {name: BASE["h_pe"].real, "distance_ce_m": 1}) == mean_see(BASE)
    assert f"were not used: {name}." in caplog.text


@pytest.mark.parametrize(
    "leftovers",
    [
        {"h_cc_i": BASE["h_cc"][:, 4]},
        {"blind": [0, 1]},
        {"log": cells([{"h_cc": 1}, {"h_cc": 2}])},
        {"est": {"Hce": BASE["h_pe"], "w": 3}},
    ],
)
def test_leftovers_in_a_workspace_change_nothing(leftovers):
    assert mean_see(saved(BASE | leftovers), scheme="scsi_seem") == mean_see(
        BASE, scheme="scsi_seem"
    )


def test_a_list_has_one_element_for_each_realisation_even_with_one_subcarrier(caplog):
    assert len(seemax.solve([{name: h[0] for name, h in one.items()} for one in EACH])) == 2
    assert "--axes IEN" in caplog.text


def test_a_files_rows_are_shared_or_have_an_axis():
    channels = oracle.draw(0, count=2, n_e=6)
    expected = [result.see for result in seemax.solve(channels, "equal", eavesdroppers=2)]
    split = {k: h.reshape(2, 8, 2, 3, *h.shape[3:]) for k, h in channels.items() if k[-1] in "ew"}
    moved = {name: np.moveaxis(h, 2, 0) for name, h in split.items()}
    for arrays, axes in ((split, "RIKEN"), (moved, "KRIEN")):
        assert [r.see for r in seemax.solve(channels | arrays, "equal", axes=axes)] == expected
    with pytest.raises(InputError, match="6 rows of h_pe and h_ce cannot be shared"):
        seemax.solve(channels, eavesdroppers=4)
    with pytest.raises(InputError, match="set eavesdroppers"):
        seemax.solve(channels, ed_antennas=3)
    with pytest.raises(InputError, match="the channels have 2"):
        seemax.solve(channels | split, axes="RIKEN", eavesdroppers=3)


def test_python_is_told_which_of_several_readings_was_used(caplog):
    rows = {name: h[0, :1] for name, h in BASE.items() if name != "w"}
    rows |= {link: rows[link][:, 0] for link in ("h_pe", "h_ce")}
    count = rows["h_cc"].shape[1]
    assert len(seemax.solve(rows, "equal")[0].p_s) == count
    assert f"were read as 1 realisation of {count} subcarriers" in caplog.text
    assert "(--axes N)" in caplog.text
