import pickle

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import seemax
from seemax import InputError
from seemax.storage.channel_files import read_channels

import oracle

pytestmark = pytest.mark.usefixtures("scratch_folder")


def as_matlab_keeps(values):
    while values.ndim > 2 and values.shape[-1] == 1:
        values = values[..., 0]
    return values


def save_v73(path, variables, struct=""):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, values in variables.items():
            stored = as_matlab_keeps(values).T
            compound = np.rec.fromarrays([stored.real, stored.imag], names="real,imag")
            file.create_dataset(f"{struct}/{name}", data=compound).attrs["MATLAB_class"] = b"double"
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_v5(path, variables, struct=""):
    kept = {name: as_matlab_keeps(values) for name, values in variables.items()}
    with path.open("wb") as file:
        savemat(file, {struct: kept} if struct else kept)


def save_hdf5(path, variables, struct=""):
    with h5py.File(path, "w") as file:
        for name, values in variables.items():
            file[f"{struct}/{name}"] = values


def save_npz(path, variables, struct=""):
    with path.open("wb") as file:
        np.savez(file, **variables)


@pytest.fixture(params=[save_npz, save_hdf5, save_v5, save_v73])
def saved(request, tmp_path):
    def save(variables, **options):
        request.param(tmp_path / "channels.dat", variables, **options)
        return tmp_path / "channels.dat"

    return save


def assert_reads_as(path, expected, axes=None):
    arrays = read_channels(path, axes)[0]
    assert arrays.keys() == expected.keys()
    assert all(np.array_equal(arrays[name], expected[name]) for name in expected)


@pytest.mark.parametrize(
    "sizes", [{}, {"count": 1}, {"n_p": 1}, {"n_e": 1}, {"i": 1}, {"n_p": 1, "n_c": 1, "n_e": 1}]
)
def test_every_format_in_both_axis_orders(saved, sizes):
    channels = oracle.draw(0, **{"count": 2, "i": 5} | sizes)
    assert_reads_as(saved(channels), channels)
    last = {name: np.moveaxis(h, (0, 1), (-1, -2)) for name, h in channels.items()}
    assert_reads_as(saved(last), channels, "ENIR")
    rows = {name: h[None] if name != "w" and h.ndim == 3 else h for name, h in last.items()}
    if rows["h_pp"].shape[-1] > 1:
        assert_reads_as(saved(rows), channels, "e, n, i, r")


def test_letter_case_structs_precision_and_a_missing_first_axis(saved):
    channels = oracle.draw(1)
    assert_reads_as(saved({k.upper(): h for k, h in channels.items()}, struct="data"), channels)
    assert_reads_as(saved({k: h[0] for k, h in channels.items()}), channels)
    for convert in (np.complex64, np.real):
        converted = {name: convert(h) for name, h in channels.items()}
        assert_reads_as(saved(converted), converted)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("h_ce", None, "Missing link: h_ce"),
        ("h_cc", lambda h: h[:, :7], r"h_cc, of shape \(2, 7, 4\), has 7 subcarriers, but h_pp"),
        ("w", lambda h: h[..., :2], "w, of shape"),
        ("h_pc", lambda h: h * np.nan, "h_pc has NaN"),
        ("h_pe", lambda h: np.stack([h, h]), "h_pe has shape"),
        ("h_cp", lambda h: h[:0], "h_cp is empty"),
    ],
)
def test_a_bad_variable_is_named(saved, name, change, message):
    channels = oracle.draw(2, count=2)
    original = channels.pop(name)
    with pytest.raises(InputError, match=message):
        read_channels(saved(channels | ({name: change(original)} if change else {})))


def test_an_ambiguous_shape_asks_for_the_axes(tmp_path):
    channels = oracle.draw(3, n_e=4)
    del channels["w"]
    save_v5(tmp_path / "one.mat", {name: h[0] for name, h in channels.items()})
    with pytest.raises(InputError, match=r"h_pp.*ambiguous"):
        read_channels(tmp_path / "one.mat")
    assert_reads_as(tmp_path / "one.mat", channels, "IEN")
    assert read_channels(tmp_path / "one.mat", "RIEN")[1]["realisations"] == 8


def test_unrelated_variables_are_left_alone(tmp_path):
    channels = oracle.draw(3)
    del channels["w"]
    savemat(tmp_path / "workspace.mat", {"ch": channels, "params": {"W": 1e7}, "note": "text"})
    assert_reads_as(tmp_path / "workspace.mat", channels)


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return open, (str(tmp_path / "sprung"), "w")

    save_npz(tmp_path / "inside.npz", oracle.draw(4) | {"h_pp": np.array([Trap()])})
    (tmp_path / "whole.npz").write_bytes(pickle.dumps(Trap()))
    for name, message in (("inside.npz", "h_pp is not an array"), ("whole.npz", "not a whole")):
        with pytest.raises(InputError, match=message):
            read_channels(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def test_a_file_cut_short_gets_a_message(saved):
    path = saved(oracle.draw(5))
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(InputError, match="Save it"):
        read_channels(path)


def test_missing_path_loss_gets_a_warning(caplog):
    channels = oracle.draw(6)
    seemax.solve(channels)
    unscaled = {name: h / np.sqrt(oracle.mean_gain(500)) for name, h in channels.items()}
    seemax.solve(unscaled, noise_density_dbm_hz=-40)
    assert not caplog.text
    assert seemax.solve(unscaled)[0].see > 0
    assert "path loss was left out" in caplog.text


def test_a_large_file_is_read_from_scratch_space_with_the_same_numbers(monkeypatch):
    channels = seemax.draw(realisations=9)
    savemat("h.mat", {name: np.moveaxis(h, (0, 1), (-1, -2)) for name, h in channels.items()})
    monkeypatch.setattr("seemax.storage.channel_files._LARGEST_IN_MEMORY_BYTES", 0)
    from_disk = seemax.solve("h.mat", "equal", axes="ENIR")
    assert [r.see for r in from_disk] == [r.see for r in seemax.solve(channels, "equal")]
