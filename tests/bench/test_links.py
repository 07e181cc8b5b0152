"""Channels that follow from a design, in Python and on the command line."""

import json

import numpy as np
import pandas as pd
import pytest

import seemax
from seemax import InputError
from seemax.cli import main

import oracle
from designs import PLAIN, channels_at, row_of, surface_links, surface_parts, true_see

pytestmark = pytest.mark.usefixtures("scratch_folder")

PARTS = surface_parts(0, count=3) | {"element_w": np.full(3, 0.5)}
EVEN = {"p_s": [1.0, 1.0]}
MODEL = """
import numpy as np

def draw(scene, elements=3):
    h = 1e-6 * scene.fading["h_cc"]
    turns = scene.rng.uniform(0, 6, elements)
    return {"h_cc": h, "w": 1e-7 * scene.fading["h_ce"], "is_on": turns > 1, "design": turns}

def links(parts, design):
    print("called")
    gain = 1 + np.sum(np.exp(1j * design) * parts["is_on"].ravel())
    return {"h_cc": gain * parts["h_cc"], "h_ce": parts["w"], "extra_power_w": design.size}

def allocate(task):
    return task.with_design(task.design / 2).optimise()
"""


def solved(scheme="icsi_seem", parts=PARTS, links=surface_links, **settings):
    return seemax.solve(parts, scheme, links=links, **PLAIN | settings)


@pytest.mark.parametrize("scheme", ["icsi_seem", "srm", "equal", "capacity_bound"])
@pytest.mark.parametrize("settings", [{}, {"engine": "global", "beams": "covariance"}])
def test_a_scheme_solves_the_default_links_and_pays_the_extra_power(scheme, settings):
    plain = channels_at(surface_links, PARTS, PARTS["design"])
    # The six elements of 0.5 W count as 1 W for each of the three antennas would.
    expected = seemax.solve(plain, scheme, circuit_power_per_antenna_w=1, **PLAIN | settings)
    for k, result in enumerate(solved(scheme, **settings)):
        assert result.see == pytest.approx(expected[k].see, rel=1e-3, nan_ok=True)
        assert (result.upper_bound or 0) == pytest.approx(expected[k].upper_bound or 0, rel=1e-3)
        assert np.array_equal(result.design, PARTS["design"][k])
        assert ("default design alone" in result.message) == (result.upper_bound is not None)


@pytest.mark.parametrize("users", [1, 2])
def test_a_methods_design_is_scored_on_its_links(users):
    parts, hoped = surface_parts(1, count=2, users=users) | {"element_w": np.ones(2)}, []

    def allocate(task):
        allocation = task.with_design(-task.design).optimise(beams="covariance")
        hoped.append(task.see(allocation))
        return allocation

    results = solved(allocate, parts, cognitive_users=users)
    again = seemax.evaluate(parts, results, links=surface_links, cognitive_users=users, **PLAIN)
    for k, result in enumerate(results):
        assert np.array_equal(result.design, -parts["design"][k])
        see = true_see(surface_links, parts, k, result, users)
        assert [result.see_realised, hoped[k], again[k].see] == pytest.approx([see] * 3)
        assert see > 0


def test_a_missing_beam_is_the_papers_for_the_allocations_design():
    [result, *_] = solved(lambda task: EVEN | {"design": 0 * task.design})
    h_cc = surface_links(row_of(PARTS, 0), np.zeros(6))["h_cc"][:, 0]
    assert result.v_s == pytest.approx(h_cc.conj() / np.linalg.norm(h_cc, axis=1, keepdims=True))


def test_methods_see_only_the_estimate_of_a_part():
    def watched(parts, design):
        calls.append(parts)
        return surface_links(parts, design)

    def allocate(task):
        calls.clear()
        allocation = task.with_design(task.design + 1).optimise(beams="covariance")
        estimate = parts["known_surface_to_ed"][task.realisation]
        for seen in (task.parts, *calls):
            assert seen.keys() == PARTS.keys() - {"design"}
            assert np.array_equal(seen["surface_to_ed"], estimate)
        return allocation

    calls, estimate = [], surface_parts(5, count=3)["surface_to_ed"]
    parts = PARTS | {"known_surface_to_ed": estimate, "known_element_w": np.zeros(3)}
    believed = PARTS | {"surface_to_ed": estimate, "element_w": np.zeros(3)}
    for k, result in enumerate(solved(allocate, parts, watched)):
        assert result.see == pytest.approx(true_see(surface_links, believed, k, result))
        assert result.see_realised == pytest.approx(true_see(surface_links, PARTS, k, result))
    bounds = (solved("capacity_bound", one)[0].upper_bound for one in (parts, PARTS))
    assert len(set(bounds)) == 1


def test_links_may_return_an_estimate_itself():
    def links(parts, design):
        return surface_links(parts, design) | {"known_h_ce": 0}

    def allocate(task):
        assert not task.channels["h_ce"].any()
        assert not task.with_design(task.design + 1).channels["h_ce"].any()
        return EVEN

    [result, *_] = solved(allocate, links=links)
    assert result.see > result.see_realised == solved(lambda task: EVEN)[0].see_realised


def only_small(parts, design):
    return surface_links(parts, design) if design.max() < 10 else None


@pytest.mark.parametrize(
    ("allocate", "words"),
    [
        (lambda task: EVEN | {"design": task.design + 10}, "not allowed"),
        (lambda task: task.with_design(task.design + 10).optimise(), "not allowed"),
        (lambda task: EVEN | {"design": task.design * np.nan}, "NaN"),
        (lambda task: EVEN | {"design": None}, "design is None"),
    ],
)
def test_a_design_that_is_not_allowed_is_invalid(allocate, words):
    for result in solved(allocate, links=only_small):
        assert (result.status, result.see, result.see_realised) == ("invalid", 0, 0)
        assert words in result.message


@pytest.mark.parametrize("scheme", ["icsi_seem", "capacity_bound"])
def test_a_default_design_that_is_not_allowed_fails_only_its_own_realisation(scheme):
    parts = PARTS | {"design": PARTS["design"] + [[10], [0], [0]]}
    statuses = [result.status for result in solved(scheme, parts, only_small)]
    assert [status == "invalid" for status in statuses] == [True, False, False]


def test_links_gets_its_own_copies_with_their_types():
    def spoiling(parts, design):
        assert parts["chosen"].dtype == bool and len(range(parts["count"])) == 4
        links = surface_links(parts, design)
        parts["h_cc"] *= 0
        design += 1
        return links

    def allocate(task):
        task.parts["h_cc"] *= 0
        task.design[:] = 0
        return EVEN

    parts = PARTS | {"chosen": PARTS["design"] > 1, "count": 4}
    assert solved(allocate, parts, spoiling)[0].see == solved(lambda task: EVEN)[0].see > 0


@pytest.mark.parametrize("shape", [(), (1,), (0,), (2, 3)])
def test_a_design_of_any_shape_is_saved_in_every_format(shape, tmp_path, capsys):
    (tmp_path / "model.py").write_text(
        "def links(parts, design):\n"
        "    return {'h_cc': parts['h_cc'] * (1 + design.sum()), 'h_ce': parts['h_ce']}"
    )
    designs = np.random.default_rng(0).random((3, *shape))
    np.savez("parts.npz", **PARTS | {"design": designs})
    words = ["parts.npz", "--links", "model.py:links", "--set", "primary_network=false"]
    for suffix in ("h5", "npz", "mat", "csv"):
        assert main(["solve", *words, "--json", "-o", f"out.{suffix}"]) == 0
        rows = json.loads(capsys.readouterr().out)
        assert np.array_equal([row["design"] for row in rows], designs)
    assert np.array_equal(list(seemax.load("out.h5").design), designs)
    in_the_table = pd.read_csv("out.csv").filter(regex="^design").to_numpy(float)
    assert in_the_table == pytest.approx(designs.reshape(3, -1))
    for suffix in ("h5", "npz", "mat"):
        assert main(["evaluate", *words, f"out.{suffix}", "--json"]) == 0
        again = json.loads(capsys.readouterr().out)
        assert [row["see"] for row in again] == pytest.approx([row["see"] for row in rows])


@pytest.mark.parametrize("suffix", ["npz", "h5", "mat"])
def test_drawn_parts_give_the_same_numbers_from_a_file_and_on_two_cores(suffix, tmp_path, capsys):
    (tmp_path / "model.py").write_text(MODEL)
    settings = PLAIN | {"realisations": 4, "seed": 3, "subcarriers": 2}
    sets = [f"--set={name}={value}" for name, value in settings.items()]
    assert main(["draw", "--function", "model.py:draw", "-o", f"parts.{suffix}", *sets]) == 0
    functions = ["--links", "model.py:links", "--scheme", "model.py:allocate"]
    cores = "2" if suffix == "npz" else "1"
    assert main(["solve", f"parts.{suffix}", *functions, "--cores", cores, "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)
    parts = seemax.draw("model.py:draw", **settings)
    results = seemax.solve(parts, "model.py:allocate", links="model.py:links", **settings)
    assert [row["see"] for row in rows] == [result.see for result in results]
    assert np.array_equal([row["design"] for row in rows], parts["design"] / 2)


def changed(**changes):
    return lambda parts, design: surface_links(parts, design) | changes


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"scheme": lambda task: {"design": [1, 2]}}, r"shape \(2,\), but must have shape \(6,\)"),
        ({"scheme": lambda task: task.with_design(0)}, "task.with_design: design has shape"),
        ({"scheme": lambda task: {"design": 1j * task.design}}, "must be real"),
        ({"scheme": lambda task: task.optimise(ed_csi_error=0.1)}, "cannot be used with links"),
        ({"ed_csi_error": 0.1}, "known_NAME"),
        ({"axes": "IRN"}, "Remove axes"),
        ({"primary_network": True}, "set primary_network=false"),
        ({"cbs_antennas": 5}, "cbs_antennas is set to 5, but the channels have 3"),
        ({"links": lambda parts: None}, r"cannot be called as \(parts, design\)"),
        ({"links": lambda parts, design: [1]}, "must return a dict"),
        ({"links": changed(h_ce=np.ones((5, 7)))}, "has shape"),
        ({"links": changed(h_ce=np.full((2, 2, 3), np.nan))}, "NaN"),
        ({"links": changed(extra_power=1)}, "Did you mean 'extra_power_w'"),
        ({"links": changed(extra_power_w=-3)}, "at least 0"),
        ({"links": changed(extra_power_w=[1, 2])}, "one real number"),
        ({"links": None}, "Missing link|give your function as links"),
        ({"parts": {"h_cc": PARTS["h_cc"]}}, "need an array design"),
        ({"parts": PARTS | {"design": np.zeros(6)}}, "first axis of each array"),
        ({"parts": PARTS | {"design": np.full((3, 6), np.inf)}}, "default design"),
        ({"parts": PARTS | {"known_h_cx": PARTS["h_cc"]}}, "no such part"),
        ({"parts": PARTS | {"known_h_cc": PARTS["h_ce"]}}, "must have the shape of h_cc"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    if arguments.get("links", True) is None:
        arguments = arguments | {"primary_network": True}
    with pytest.raises(InputError, match=words):
        solved(**arguments)


def test_a_design_needs_links():
    with pytest.raises(InputError, match="do not follow from one"):
        seemax.solve(oracle.draw(0), lambda task: {"design": [1.0]})
    with pytest.raises(InputError, match=r"must have shape \(3, 6\)"):
        allocation = {"p_s": np.ones((3, 2)), "design": np.ones(6)}
        seemax.evaluate(PARTS, allocation, links=surface_links, **PLAIN)


def test_an_exception_in_links_is_the_users_own():
    with pytest.raises(KeyError, match="to_surface") as raised:
        solved(parts={"design": PARTS["design"]})
    assert "in surface_links, on realisation 0" in raised.value.__notes__[0]


def test_links_with_a_state_gets_a_warning(caplog):
    rng = np.random.default_rng(0)
    solved("equal", links=lambda parts, design: surface_links(parts, rng.random(6)))
    assert "return it as a part" in caplog.text


def test_an_estimate_from_links_warns_a_function_of_its_parts(caplog):
    def links(parts, design):
        return surface_links(parts, design) | {"known_h_cc": parts["h_cc"]}

    solved("icsi_seem", links=links)
    assert "task.parts" not in caplog.text
    solved(lambda task: EVEN, links=links)
    assert "task.parts may still show the truth" in caplog.text


@pytest.mark.parametrize("library", ["numpy", "jax.numpy"])
@pytest.mark.parametrize("extra_w", [3.0, [3.0] * 3])
def test_the_see_to_train_on_counts_the_extra_power(library, extra_w):
    xp = pytest.importorskip(library)
    w_s = oracle.gaussian(np.random.default_rng(0), 3, 2, 3)
    scored = seemax.evaluate(PARTS, {"w_s": w_s}, links=surface_links, **PLAIN)
    plain = channels_at(surface_links, PARTS, PARTS["design"])
    channels = {"h_cc": plain["h_cc"][:, :, 0], "h_ce": plain["h_ce"], "extra_power_w": extra_w}
    see = seemax.see(channels, {"w_s": xp.asarray(w_s)}, **PLAIN)
    assert any(see) and list(see) == pytest.approx([one.see for one in scored], rel=1e-3)
