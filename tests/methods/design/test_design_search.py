"""`design: search` as a whole."""

import numpy as np
import pytest

import seemax
from seemax import InputError
from seemax.methods.design import rounds

import designs
import oracle
from designs import PLAIN, drone_links, drone_parts, row_of, surface_links, surface_parts, true_see
from references import surfaces

SEARCH = {"beams": "covariance", "design": "search"}


@pytest.fixture
def few_starts(monkeypatch):
    """For the tests that are not about how far it gets."""
    monkeypatch.setattr(rounds, "_MOST_STARTS", 3)


def searched(parts, links=surface_links, scheme="icsi_seem", **settings):
    [result] = seemax.solve(parts, scheme, links=links, **PLAIN | SEARCH | settings)
    return result


def test_it_reaches_the_reference_values():
    shares = []
    for parts, settings, reachable in surfaces():
        result = searched(parts, **settings)
        counts = settings["cognitive_users"], settings["eavesdroppers"]
        assert result.see == pytest.approx(true_see(surface_links, parts, 0, result, *counts))
        shares.append(result.see / reachable)
    assert np.mean(shares) > 0.98 and min(shares) > 0.9


@pytest.mark.parametrize("area", designs.DRONE_AREAS)
def test_a_drone_does_as_well_as_a_fine_grid(area):
    parts, is_allowed = drone_parts(1, n_c=1), designs.DRONE_AREAS[area]
    result = searched(parts, designs.drone_within(is_allowed), eavesdroppers=2)
    assert is_allowed(*result.design)
    assert result.see == pytest.approx(designs.best_see_on_a_grid(parts, is_allowed), rel=0.01)


def test_a_drone_follows_a_round_edge():
    parts, is_allowed = drone_parts(23, ed_count=4, n_c=1), designs.DRONE_AREAS["in a circle"]
    result = searched(parts, designs.drone_within(is_allowed), eavesdroppers=4)
    assert result.see > 0.99 * designs.best_see_on_a_grid(parts, is_allowed)


def test_without_an_eavesdropper_all_paths_arrive_in_phase():
    parts = surface_parts(0, i=1, n_c=1, elements=20)
    parts |= {name: 0 * parts[name] for name in ("h_ce", "surface_to_ed")}
    paths = parts["surface_to_user"].ravel() * parts["to_surface"].ravel()
    gain = (abs(parts["h_cc"].item()) + abs(paths).sum()) ** 2 / oracle.NOISE_W
    rate = searched(parts, scheme="srm", cbs_power_dbm=30).secrecy_rate
    assert rate == pytest.approx(np.log2(1 + gain), rel=1e-3)


def test_a_default_design_with_a_null_does_not_stall_it(few_starts):
    parts = surface_parts(0, i=1, n_c=1, ed_rows=1, elements=12)
    parts["h_ce"] = parts["h_ce"] - surface_links(row_of(parts, 0), parts["design"][0])["h_ce"]
    from_zeros = searched(parts | {"design": np.zeros((1, 12))})
    assert searched(parts).see > 0.97 * from_zeros.see


@pytest.mark.parametrize("direct", [0, 0.1])
def test_elements_that_begin_switched_off_do_not_stall_it(direct):
    def links(parts, design):
        amplitudes, degrees = design
        if amplitudes.min() < 0 or amplitudes.max() > 1:
            return None
        reflecting = {"to_surface": amplitudes[:, None] * parts["to_surface"]}
        return surface_links(parts | reflecting, np.radians(degrees))

    parts = surface_parts(0, i=1, n_c=1, ed_rows=1)
    parts |= {name: direct * parts[name] for name in ("h_cc", "h_ce")}
    off, on = (parts | {"design": np.array([[[a] * 6, [0] * 6]])} for a in (0, 1))
    sizes = {"subcarriers": 1, "cbs_antennas": 1, "ed_antennas": 1}
    assert searched(off, links, **sizes).see > 0.97 * searched(on, links, **sizes).see


def test_it_switches_off_elements_that_cost_more_than_they_gain(few_starts):
    def links(parts, amplitudes):
        if amplitudes.min() < 0 or amplitudes.max() > 1:
            return None
        gain = 1 + amplitudes @ [1, 1e-3]
        return {"h_cc": gain * parts["h_cc"], "h_ce": 0, "extra_power_w": amplitudes.sum()}

    parts = {"h_cc": surface_parts(0)["h_cc"], "design": np.full((1, 2), 0.5)}
    assert searched(parts, links).design == pytest.approx([1, 0], abs=0.01)


@pytest.mark.parametrize(
    ("scheme", "settings"),
    [
        ("icsi_seem", {"beams": "secrecy"}),
        ("icsi_seem", {"pu_interference_limit_db": -10}),
        ("icsi_seem", {"cognitive_users": 2, "beams": "paper"}),
        ("scsi_seem", {"ed_mean_gain": "channels"}),
        ("srm", {}),
        ("seem_no_an", {}),
        ("cbs_only", {}),
        ("pbs_only", {}),
        ("equal", {}),
    ],
)
def test_every_scheme_gains_and_claims_no_proof(few_starts, scheme, settings):
    parts = designs.two_network_parts(0, users=settings.get("cognitive_users", 1))
    settings = {"primary_network": True} | settings
    found = searched(parts, designs.two_network_links, scheme, **settings)
    default = searched(parts, designs.two_network_links, scheme, design="fixed", **settings)
    measure = "secrecy_rate" if scheme == "srm" else "see"
    assert getattr(found, measure) > 1.05 * getattr(default, measure)
    assert found.status in ("converged", "fixed") and found.upper_bound is None
    assert "default design" not in found.message


def test_it_finds_a_design_that_keeps_the_minimum_rates_or_says_that_it_found_none(few_starts):
    parts = surface_parts(0, i=1, n_c=1, ed_rows=1, elements=16)
    assert searched(parts, cu_min_rate=5, design="fixed").status == "infeasible"
    found = searched(parts, cu_min_rate=5)
    assert found.status == "converged" and found.secrecy_rate > 5 - 1e-6
    hopeless = searched(parts, cu_min_rate=50)
    assert hopeless.status == "no_feasible_point" and "no design" in hopeless.message


def test_the_default_design_wins_if_the_runs_end_at_worse_ones(monkeypatch):
    far_away = np.array([2000.0, 0])
    monkeypatch.setattr(rounds.DesignSearch, "explore", lambda search: [far_away])
    monkeypatch.setattr(rounds.DesignSearch, "improve", lambda search, answer: far_away)
    parts = drone_parts(0)
    result, default = (searched(parts, drone_links, design=one) for one in ("search", "fixed"))
    assert np.array_equal(result.design, parts["design"][0])
    assert result.see == default.see > 0


def test_it_sees_only_the_estimate(few_starts):
    parts, other = surface_parts(0), surface_parts(1)
    on_the_estimate = searched(parts)
    estimates = {"known_to_surface": parts["to_surface"], "to_surface": other["to_surface"]}
    result = searched(parts | estimates)
    assert np.array_equal(result.design, on_the_estimate.design)
    assert result.see == on_the_estimate.see
    assert result.see_realised == pytest.approx(
        true_see(surface_links, parts | estimates, 0, result)
    )


def test_statistical_knowledge_has_only_the_mean_gains(few_starts):
    def links(parts, design):
        return surface_links(parts, design) | {"mean_gain_ce": oracle.mean_gain(500)}

    parts, other = surface_parts(0), surface_parts(1)
    other_ed = parts | {name: other[name] for name in ("h_ce", "surface_to_ed")}
    first, second = (searched(one, links, "scsi_seem") for one in (parts, other_ed))
    assert np.array_equal(first.design, second.design)


@pytest.mark.parametrize("shape", [(), (0,), (2, 1, 3)])
def test_a_design_may_have_any_shape(few_starts, shape):
    def links(parts, design):
        assert design.shape == shape
        return surface_links(parts, np.resize(design, 6) if design.size else np.zeros(6))

    parts = surface_parts(0) | {"design": np.zeros((1, *shape))}
    result, default = searched(parts, links), searched(parts, links, design="fixed")
    assert result.design.shape == shape
    assert (result.see > default.see) == (shape != (0,))


def test_links_in_single_precision_do_as_well(few_starts):
    def links(parts, design):
        found = surface_links(parts, design.astype(np.float32))
        return {name: np.complex64(values) for name, values in found.items()}

    parts = surface_parts(0)
    assert searched(parts, links).see == pytest.approx(searched(parts).see, rel=0.01)


def test_a_link_that_is_not_finite_counts_as_not_allowed(few_starts, recwarn):
    def links(parts, at_m):
        return drone_links(parts, at_m, height_m=100 + np.sqrt(at_m[0] - 50))

    assert searched(drone_parts(0), links, eavesdroppers=2).design[0] >= 50
    assert not recwarn


def test_a_default_design_that_is_not_allowed_stays_invalid():
    links = designs.drone_within(lambda x, y: x < 0)
    assert (
        searched(drone_parts(0), links, cbs_antennas=2, ed_antennas=2, subcarriers=1).status
        == "invalid"
    )


def test_a_default_design_that_only_the_estimate_forbids_gets_a_message():
    def links(parts, design):
        return surface_links(parts, design) if parts["is_allowed"] else None

    result = searched(surface_parts(0) | {"is_allowed": [1], "known_is_allowed": [0]}, links)
    assert result.see == 0 and "does not allow the default design" in result.message


def test_a_task_finds_the_same_design(few_starts):
    parts = surface_parts(0)
    own = searched(parts, scheme=lambda task: task.optimise(**SEARCH), design="fixed")
    assert np.array_equal(own.design, searched(parts).design)


def test_a_design_that_a_method_has_chosen_is_kept_under_the_setting():
    result = searched(surface_parts(0), scheme=lambda task: task.with_design(np.ones(6)).optimise())
    assert np.array_equal(result.design, np.ones(6))


@pytest.mark.parametrize("beams", ["paper", {"v_s": np.ones((2, 3))}])
def test_a_task_cannot_search_the_design_without_the_beams(beams):
    with pytest.raises(InputError, match='Give beams="covariance"'):
        searched(surface_parts(0), scheme=lambda task: task.optimise(beams=beams, design="search"))


def test_a_task_cannot_search_a_design_without_links():
    with pytest.raises(InputError, match="needs channels with links"):
        seemax.solve(seemax.draw(realisations=1), lambda task: task.optimise(**SEARCH))


@pytest.mark.parametrize("scheme", ["icsi_seem", lambda task: task.optimise()])
def test_a_large_design_is_refused_before_any_search(scheme):
    calls = []

    def links(parts, design):
        calls.append(design)
        return surface_links(parts, design)

    with pytest.raises(InputError, match="at most 1,024 numbers, and this one has 1,025"):
        searched(surface_parts(0, elements=1025), links, scheme)
    assert len(calls) < 5


def test_the_limit_is_lower_where_the_links_are_large():
    with pytest.raises(InputError, match=r"at most \d{3} numbers with these subcarriers"):
        searched(surface_parts(0, i=64, n_c=4, ed_rows=64, elements=1000))
