"""Run the manual's pages as a reader would, and follow every link."""

import re

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat
from scipy.linalg import null_space, svdvals

import seemax

import oracle
from pages import PAGES, run_page
from project import ROOT

# From two realisations: a file of each page, a column of it, and the value in its last row.
NUMBERS = {
    "first-steps": ("figures/bound.csv", "mine", 56.113),
    "study": ("figures/budget.csv", "equal", 0.11807),
    "method": ("figures/even.csv", "mine", 0.13141),
    "channel-model": ("figures/loss.csv", "icsi_seem", 0.15849),
    "measure": ("results/summary.csv", "see_realised_mean", 0.17450),
    "python": ("see/figures/small.csv", "icsi_seem", 0.23675),
    "convergence": ("figures/steps.csv", "greedy", 0.19927),
    "gain": ("figures/gain.csv", "eem", -32.129),
    "journal": ("figures/journal.csv", "equal", 0.10249),
    "moving-eavesdropper": ("figures/line.csv", "icsi_seem", 0.52245),
    "nakagami": ("figures/nakagami.csv", "equal", 0.12836),
    "notebook": ("printed.txt", None, 0.1181),
    "outage": ("figures/outage.csv", "srm_high", 0.65762),
    "outside-python": ("scores.csv", "see", 0.20494),
    "own-channels": ("answers.mat", "see", 0.30427),
    "run-time": ("results/summary.csv", "see_mean", 1.0502),
    "baselines": ("figures/baselines.csv", "zero_forcing", 0.39849),
    "learning": ("results/summary.csv", "upper_bound_mean", 0.42064),
    "send-a-study": ("to-send/figures/baselines.csv", "zero_forcing", 0.39849),
    "trade-off": ("figures/tradeoff.csv", "srm_secrecy_rate_mean", 22.200),
    "worst-case": ("figures/robust.csv", "robust", 2.4494),
    "violins": ("figures/spread.csv", "equal_median", 0.11807),
    "beam-pattern": ("figures/pattern.csv", "towards", 2.6081),
    "several-eavesdroppers": ("figures/several.csv", "together", 0.20338),
    "several-users": ("figures/users.csv", "search", 2.1427),
    "surface": ("figures/surface.csv", "random", 2.1855),
    "drone": ("figures/drone.csv", "search_see_mean", 0.23537),
    "mimo-wiretap": ("figures/mimo.csv", "null_steering", 19.434),
}


def the_search_is_near_the_bound(folder):
    table = pd.read_csv(folder / "figures/baselines.csv")
    assert (table.search / table.capacity_bound).between(0.98, 1).all()
    row = seemax.load("baselines", folder=folder).query("scheme == 'zero_forcing'").iloc[0]
    h_ce = seemax.draw(realisations=1, eavesdroppers=2, ed_antennas=2, cbs_antennas=6)["h_ce"][0]
    assert abs(h_ce @ row.v_s[..., None]).max() < 1e-12 * abs(h_ce).max()


def the_network_beats_the_papers_beams(folder):
    network, paper, bound = pd.read_csv(folder / "results/summary.csv").itertuples()
    assert (
        paper.see_mean < 0.85 * bound.upper_bound_mean < network.see_mean < bound.upper_bound_mean
    )


def no_sampled_error_is_worse_than_the_worst_case(folder):
    """Errors are sampled on the sphere, ever closer around the worst one so far."""
    rng, noise_w, gain = np.random.default_rng(0), oracle.NOISE_W, oracle.mean_gain(300)
    channels = seemax.draw(realisations=2, subcarriers=2, ed_antennas=1, distance_ce_m=300)
    for row in seemax.load("robust", folder=folder).query("value >= 0.2").itertuples():
        total, (_, *sent) = 0, oracle.covariances_of(row)
        links = (channels[link][row.realisation].reshape(2, 4) for link in ("h_cc", "h_ce"))
        for h, g, signal, noise in zip(*links, *sent, strict=True):

            def rate(rows, signal=signal, noise=noise):
                heard = (np.sum(rows @ q * rows.conj(), axis=-1).real for q in (signal, noise))
                return np.log2(1 + next(heard) / (noise_w + next(heard)))

            worst = np.zeros(4)
            for spread in np.geomspace(1, 1e-3, 30):
                errors = worst + spread * oracle.gaussian(rng, 500, 4)
                errors /= np.linalg.norm(errors, axis=1, keepdims=True)
                leaks = rate(g + row.value * np.sqrt(4 * gain) * errors)
                worst = errors[leaks.argmax()]
            total += max(rate(h) - leaks.max(), 0)
        assert -1e-4 < total - row.worst_rate < 0.01


def the_measure_counts_missed_promises(folder):
    rows = seemax.load("promise", folder=folder)
    missed = rows.secrecy_rate_realised < (1 - rows.value) * rows.secrecy_rate
    assert missed.any() and (rows.missed == missed).all()


def the_pattern_takes_one_job_for_each_method(folder):
    assert len(list(folder.glob("results/measures/pattern/*/*.h5"))) == 2
    assert "pattern" not in (folder / "results/summary.csv").read_text().partition("\n")[0]
    rows = seemax.load("pattern", folder=folder).query("scheme == 'search'")
    drawn = pd.read_csv(folder / "figures/pattern.csv").set_index("position").search
    assert list(drawn) == pytest.approx(list(pd.DataFrame(list(rows.pattern)).mean()))
    # Straight ahead, all antennas are in phase.
    signals = [oracle.covariances_of(row)[1] for row in rows.itertuples()]
    assert (len(drawn), drawn[0]) == (91, pytest.approx(np.sum(signals).real / len(signals)))


def the_search_leads_and_noise_never_harms(folder):
    table = pd.read_csv(folder / "figures/users.csv")
    for baseline in ("mrt", "zf", "rzf"):
        assert (table.search > table[f"{baseline}_an"]).all()
        assert (table[f"{baseline}_an"] >= 0.99 * table[baseline]).all()
    row = seemax.load("users", folder=folder).query("scheme == 'zf_an' and value == 3").iloc[0]
    h_cc = seemax.draw(realisations=1, subcarriers=4, cognitive_users=3, cbs_antennas=6)["h_cc"][0]
    unwanted = np.append(h_cc @ row.v_s * (1 - np.eye(3)), h_cc @ row.v_z)
    assert abs(unwanted).max() < 1e-12 * abs(h_cc).max()


def null_steering_is_water_filling(folder):
    """No eavesdropper hears these streams, and at 60 dBm both of them are used."""
    sizes = {"subcarriers": 1, "cu_antennas": 4, "ed_antennas": 2, "realisations": 2}
    channels, rows = seemax.draw(**sizes), seemax.load("mimo", folder=folder).query("value == 60")
    for row in rows.query("scheme == 'null_steering'").itertuples():
        h, g = (channels[link][row.realisation, 0] for link in ("h_cc", "h_ce"))
        gains = svdvals(h @ null_space(g)) ** 2 / oracle.NOISE_W
        level_w = (1000 + np.sum(1 / gains)) / 2
        assert row.secrecy_rate == pytest.approx(np.log2(level_w * gains).sum(), rel=1e-4)
    table = pd.read_csv(folder / "figures/mimo.csv")
    assert (table.srm >= table[["null_steering", "eigenbeams"]].max(axis=1)).all()


def the_surface_has_a_best_size(folder):
    table = pd.read_csv(folder / "figures/surface.csv")
    assert (table.search > table.two_bits).all() and (table.two_bits > table.random).all()
    assert 0 < table.search.idxmax() < len(table) - 1
    assert table.no_surface.nunique() == 1
    rows = seemax.load("surface", folder=folder).query("scheme == 'two_bits'")
    assert np.exp(4j * np.concatenate(list(rows.design))) == pytest.approx(1)


def the_drone_hovers_at_the_best_of_a_grid(folder):
    x, y = np.mgrid[-300:301:2, -300:301:2]
    powers_w = np.geomspace(1e-3, 10, 200)[:, None]
    for row in seemax.load("drone", folder=folder).query("scheme == 'search'").itertuples():
        options = {"ed_distance_m": row.value}
        model = f"{folder}/drone.py:draw"
        drawn = seemax.draw(model, options=options, eavesdroppers=2, realisations=2)
        receivers_m = [(0, 0), *drawn["eds_m"][row.realisation]]
        user, *eds = (1e-6 / ((x - a) ** 2 + (y - b) ** 2 + 100**2) for a, b in receivers_m)
        user, ed = user.ravel() / oracle.NOISE_W, np.max(eds, axis=0).ravel() / oracle.NOISE_W
        rates = np.log2((1 + powers_w * user) / (1 + powers_w * ed))
        assert row.see == pytest.approx((rates / (10 + powers_w)).max(), rel=0.01)
        assert row.offset_m == np.linalg.norm(row.design)


CHECKS = {
    "surface": the_surface_has_a_best_size,
    "drone": the_drone_hovers_at_the_best_of_a_grid,
    "several-users": the_search_leads_and_noise_never_harms,
    "mimo-wiretap": null_steering_is_water_filling,
    "beam-pattern": the_pattern_takes_one_job_for_each_method,
    "measure": the_measure_counts_missed_promises,
    "baselines": the_search_is_near_the_bound,
    "learning": the_network_beats_the_papers_beams,
    "worst-case": no_sampled_error_is_worse_than_the_worst_case,
}


def last_value(path, column):
    if path.suffix == ".txt":
        return float(re.findall(r"\d[\d.]*", path.read_text())[-1])
    return np.ravel((loadmat if path.suffix == ".mat" else pd.read_csv)(path)[column])[-1]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_the_page_draws_its_figure_and_gives_its_number(tmp_path, page):
    if page.stem == "learning":
        pytest.importorskip("jax")
    assert all(path.stat().st_size > 0 for path in run_page(page, tmp_path, realisations=2))
    file, column, value = NUMBERS[page.stem]
    assert last_value(tmp_path / file, column) == pytest.approx(value, rel=3e-3)
    if page.stem in CHECKS:
        CHECKS[page.stem](tmp_path)


def test_the_readme_shows_the_method_of_the_first_steps():
    [method] = re.findall(r"# mine.py\n.*?```", (ROOT / "README.md").read_text(), re.DOTALL)
    assert method in PAGES[0].read_text()


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("[a-z]*/**/*.md")]:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), f"{page.name} links to {target}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
                assert anchor in [
                    re.sub(r"[^\w-]", "", heading.replace(" ", "-")) for heading in headings
                ]
