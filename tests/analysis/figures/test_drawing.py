"""Read back what is drawn, and hold it against the made-up results themselves."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from seemax import InputError
from seemax.analysis.captions import caption

from made_up import BUDGETS, COUNT, as_html, band, half_width, legend_of, made_up, own, plain_mean

ERROR = {"schemes": ["srm"], "set": {"ed_csi_error": 0.3}}


@pytest.fixture(scope="module")
def paper():
    return {experiment.name: experiment for experiment in made_up(plain_mean)}


@pytest.mark.parametrize("name", ["fig3", "fig4", "fig5", "fig6", "fig7"])
def test_a_sweep_draws_its_means_and_bands_and_saves_the_same(paper, name):
    experiment = paper[name]
    [axes], table = experiment.draw().axes, experiment.csv()
    assert axes.get_ylabel() == "Mean SEE (bit/Hz/J)"
    schemes = list(dict.fromkeys(point.scheme for point in experiment.points))
    assert len(table) == 1 + 2 * len(schemes)
    for scheme, line, shaded in zip(schemes, axes.lines, axes.collections, strict=True):
        points = [point for point in experiment.points if point.scheme == scheme]
        x = [point.value for point in points]
        mean, width = np.array(
            [(p.data["see"].mean(), half_width(p.data["see"])) for p in points]
        ).T
        assert list(line.get_xdata()) == x == list(table[experiment.experiment.setting])
        assert line.get_ydata() == pytest.approx(mean) == table[scheme]
        assert band(shaded, x) == pytest.approx(np.column_stack([mean - width, mean + width]))
        assert table[f"{scheme}_ci95"] == pytest.approx(width)


def test_a_scheme_keeps_one_look_of_its_own(paper):
    looks = {}
    for name in ("fig3", "fig4", "fig7"):
        for line in paper[name].draw().axes[0].lines:
            look = line.get_color(), line.get_marker()
            assert looks.setdefault(line.get_label(), look) == look
    assert all(len(set(part)) == 8 for part in zip(*looks.values(), strict=True))


def test_a_method_keeps_its_look_in_all_figures_of_a_study():
    methods = {f"m{k}": {"scheme": "srm"} for k in range(14)}
    lists = [["m0", "m1"], ["scsi_seem", "m1", "m0"], [*methods, "capacity_bound", "seem_no_an"]]
    experiments = {str(k): {"schemes": names, **BUDGETS} for k, names in enumerate(lists)}
    looks = {}
    for experiment in made_up(plain_mean, experiments=experiments, methods=methods):
        for line in filter(lambda line: line.get_gid(), experiment.draw().axes[0].lines):
            look = line.get_color(), line.get_marker()
            assert looks.setdefault(line.get_gid(), look) == look
    assert len({colour for colour, _ in looks.values()}) == len(looks) == 17


def test_convergence_draws_the_history_and_the_optimum_and_names_its_start(paper):
    figure = paper["fig2"].draw()
    local, _, best, _ = paper["fig2"].points
    history, optimum = figure.axes[0].lines[:2]
    assert history.get_ydata() == pytest.approx(local.data["see"].mean() * np.array([0, 0.9, 1, 1]))
    assert optimum.get_ydata() == pytest.approx(best.data["objective"].mean())
    assert legend_of(figure)[0] == "ICSI-SEEM (joint), seemax's grid start"
    assert figure.axes[0].get_ylabel() == "Mean SEE (bit/Hz/J)"


def test_optimality_draws_the_shortfall_in_percent(paper):
    experiment = paper["optimality"]
    [axes] = experiment.draw().axes
    point = experiment.points[0]
    reference = next(one for one in experiment.points if one.is_reference)
    reached, bound = point.data["objective"], reference.data["upper_bound"]
    resampled = np.random.default_rng(0).integers(COUNT, size=(4000, COUNT))
    shortfalls = 100 - 100 * reached[resampled].mean(axis=1) / bound[resampled].mean(axis=1)
    [drawn] = band(axes.collections[0], [point.value])
    assert np.ptp(drawn) == pytest.approx(np.ptp(np.percentile(shortfalls, [2.5, 97.5])), rel=0.1)
    for line in axes.lines:
        assert line.get_ydata() == pytest.approx(100 * (1 - 1 / (1.25 * 1.1)), abs=0.1)
    assert "(%)" in axes.get_ylabel()
    assert axes.lines[0].get_color() != axes.lines[1].get_color()


def test_a_curve_above_the_bound_stays_in_sight():
    experiment = own(kind="optimality", schemes=["icsi_seem"], **BUDGETS)
    experiment.points[0].data["objective"] *= 2
    [axes] = experiment.draw().axes
    assert axes.get_ylim()[0] < axes.lines[0].get_ydata()[0] < -40


def test_the_bound_is_one_plain_line_of_upper_bounds():
    curves = {"beams": ["paper", "secrecy"]}
    experiment = own(schemes=["capacity_bound", "icsi_seem"], curves=curves, **BUDGETS)
    bound, *others = experiment.draw().axes[0].lines
    assert bound.get_ydata()[0] == pytest.approx(experiment.points[0].data["upper_bound"].mean())
    assert (bound.get_marker(), len(others)) == ("", 2)


def test_each_bound_is_drawn_where_it_bounds_and_a_note_says_if_that_is_nowhere():
    plot = ["see_realised", "secrecy_rate", "an_share"]
    experiment = own(schemes=["capacity_bound", "rate_bound"], plot=plot, **BUDGETS)
    for point in experiment.points:  # As the scorer leaves them.
        for measure in plot:
            point.data[measure][:] = np.nan
    figure = experiment.draw()
    drawn = [[line.get_ydata()[0] for line in axes.lines] for axes in figure.axes]
    see, rate = (
        point.data["upper_bound"].mean() for point in experiment.points if point.value == 20
    )
    assert np.allclose(drawn, [[see, np.nan], [np.nan, rate], [np.nan] * 2], equal_nan=True)
    assert not figure.texts
    experiment.experiment = replace(
        experiment.experiment,
        columns=["secrecy_rate_mean"],
        look=own(schemes="srm").experiment.look,
    )
    assert "bounds only the SEE, and so is not drawn" in experiment.notes()[0]


def test_equal_bounds_from_different_files_are_one_line():
    experiment = own(schemes=["capacity_bound"], curves={"seed": [1, 2]}, **BUDGETS)
    assert len(experiment.draw().axes[0].lines) == 2
    for point in experiment.points:
        point.data["upper_bound"][:] = point.value
    assert len(experiment.draw().axes[0].lines) == 1


def test_results_that_two_curves_share_are_counted_once():
    experiment = own(schemes=["srm"], curves={"target_rate": [0, 0.1]}, plot="outage", **BUDGETS)
    experiment.points[0].data["status"][:4] = "limit"
    assert "SRM: 4 of 300" in experiment.draw().texts[0].get_text()


def test_a_distribution():
    experiment = own(kind="cdf", schemes=["srm", "eem"], plot="secrecy_rate")
    [axes], table = experiment.draw().axes, experiment.csv()
    assert axes.get_xlabel() == "Secrecy rate (bit/s/Hz)"
    for point, line in zip(experiment.points, axes.lines, strict=True):
        values = point.data["secrecy_rate"]
        assert line.get_xdata()[1:] == pytest.approx(np.sort(values))
        assert line.get_ydata() == pytest.approx(np.arange(COUNT + 1) / COUNT)
        below = [np.mean(values <= x * (1 + 1e-11)) for x in table["secrecy_rate"]]
        assert table[point.scheme] == pytest.approx(below)


def test_a_heatmap():
    experiment = own(kind="heatmap", schemes=["srm"], curves={"ed_antennas": [1, 4]}, **BUDGETS)
    axes, colour_bar = experiment.draw().axes
    [mesh] = axes.collections
    corners = mesh.get_coordinates()
    for point in experiment.points:
        column, row = (
            np.searchsorted(corners[0, :, 0], point.value),
            np.searchsorted(corners[:, 0, 1], point.curve),
        )
        assert mesh.get_array()[row - 1, column - 1] == pytest.approx(point.data["see"].mean())
    assert colour_bar.get_ylabel() == "Mean SEE (bit/Hz/J)"
    assert axes.get_ylabel() == "Eavesdropper antennas, $N_E$"
    assert experiment.csv()["srm_ed_antennas_4"] == pytest.approx(mesh.get_array()[1].data)


def test_legends_and_captions_are_in_words_and_each_curve_has_a_colour():
    curves = {"pbs_antennas": [2, 4, 6]}
    experiment = own(schemes=["srm", "eem"], curves=curves, set={"rice_k": 2}, **BUDGETS)
    figure = experiment.draw()
    assert legend_of(figure)[1] == "SRM, $N_P$ = 4"
    assert len({line.get_color() for line in figure.axes[0].lines}) == 6
    assert caption(experiment.experiment).startswith(
        "Mean realised SEE against CBS power budget (dBm)."
    )
    assert "Rice factor = 2" in caption(experiment.experiment)


def test_an_experiment_styles_its_figure():
    look = {"xlabel": "$x$", "ylabel": ["A", "B"], "xlim": [10, None], "ylim": [[0.01, 1], [0, 2]]}
    look |= {"xscale": "log", "yscale": ["log", "linear"], "legend": {"srm": "5 $ or 6 $"}}
    entry = {"schemes": ["srm"], "plot": ["see", "an_share"], **BUDGETS, **look}
    figure = own(width="page", **entry).draw()
    top, bottom = figure.axes
    assert (figure.get_figwidth(), bottom.get_xscale(), bottom.get_xlim()[0]) == (7.16, "log", 10)
    assert (top.get_ylabel(), top.get_yscale(), top.get_ylim()) == ("A", "log", (0.01, 1))
    assert (bottom.get_ylabel(), bottom.get_ylim()) == ("B", (0, 2))
    assert (bottom.get_xlabel(), legend_of(figure)) == (r"\$x\$", [r"5 \$ or 6 \$"])
    assert own(math=True, **entry).draw().axes[1].get_xlabel() == "$x$"
    with pytest.raises(InputError, match="math"):
        own(math=True, label=r"$\nope{$", **entry).render(".png")


def test_what_weakens_a_curve_is_noted_and_fits():
    methods = {"mine": {"scheme": "srm", "label": "Mine"}}
    chosen = {"cbs_antennas": 2, "cu_min_rate": 0.1, "engine": "global"}
    experiment = own(methods, schemes=["mine", "eem"], set=chosen, **BUDGETS)
    experiment.points[0].data["cu_floor_broken_share"][:4] = 0.5
    experiment.points[1].has_own_beams = True
    experiment.points[3].data["status"][:7] = "limit"
    figure = experiment.draw()
    assert legend_of(figure) == ["Mine (breaks a minimum rate; own beams)", "EEM"]
    [note] = figure.texts
    text = note.get_text().replace("\n", " ")
    assert all(w in text for w in ("Mine: 4 of 300", "EEM: 7 of 300", "Mine: no artificial noise"))
    figure.draw_without_rendering()
    boxes = note.get_window_extent(), figure.legends[0].get_window_extent()
    assert boxes[0].y1 <= boxes[1].y0 < boxes[1].y1 <= figure.axes[0].get_tightbbox().y0
    assert max(box.x1 for box in boxes) <= figure.bbox.x1


def test_a_baseline_that_leads_by_breaking_a_minimum_rate_is_marked():
    for floor, factor, marked in ((0, 1, False), (0, 3, True), (0.1, 1, True)):
        experiment = own(schemes=["icsi_seem", "equal"], set={"pu_min_rate": floor})
        experiment.points[1].data["pu_floor_broken_share"][:9] = 0.5
        experiment.points[1].data["see"] *= factor
        figure = experiment.draw()
        assert ("breaks a minimum rate" in legend_of(figure)[1]) == marked == bool(figure.texts)


@pytest.mark.parametrize("kind", ["sweep", "heatmap"])
def test_long_text_and_a_sweep_from_zero_stay_legible(kind):
    words = "Average secrecy energy efficiency of the cognitive user (bits/Joule/Hz)"
    entry = {"sweep": {"rice_k": [0, 1, 10, 100]}, "curves": {"ed_antennas": [1, 3]}, "kind": kind}
    methods = {"long": {"scheme": "srm", "label": words}}
    figure = own(methods, schemes=["long"], xlabel=words, ylabel=words, **entry).draw()
    figure.draw_without_rendering()
    axes = figure.axes[0]
    for part in (axes.xaxis.label, axes.yaxis.label, *(figure.legends or [axes.title])):
        assert figure.bbox.count_contains(part.get_window_extent().padded(-1).corners()) == 4
    assert [label.get_text() for label in axes.get_xticklabels()] == ["0", "1", "10", "100"]


@pytest.mark.parametrize(
    ("entry", "labels", "legend"),
    [
        ({"schemes": ["srm"]}, ["Mean secrecy rate"], ["SRM"]),
        ({"schemes": ["srm", "scsi_seem"]}, ["Mean secrecy rate"], ["SRM", "SCSI-SEEM (expected)"]),
        (ERROR, ["Mean expected secrecy rate"], ["SRM"]),
        (ERROR | {"ylabel": "Rate"}, ["Rate"], ["SRM (expected)"]),
        (
            ERROR | {"plot": ["see", "secrecy_rate_realised"]},
            ["Mean expected SEE", "Mean realised secrecy rate"],
            ["SRM"],
        ),
    ],
)
def test_an_expected_value_is_labelled_as_such(entry, labels, legend):
    figure = own(**{"plot": "secrecy_rate"} | entry).draw()
    drawn = [axes.get_ylabel().replace("\n", " ").partition(" (")[0] for axes in figure.axes]
    assert (drawn, legend_of(figure)) == (labels, legend)


@pytest.mark.parametrize("floor", [0, 0.1])
def test_with_an_error_only_a_minimum_rate_that_was_asked_for_is_marked(floor):
    chosen = {"ed_csi_error": 0.3, "cu_min_rate": floor}
    experiment = own(legend={"srm": "Proposed"}, schemes=["srm"], set=chosen)
    experiment.points[0].data["cu_floor_broken_share"][:9] = 0.5
    figure = experiment.draw()
    assert legend_of(figure) == ["Proposed (breaks a minimum rate)" if floor else "Proposed"]
    assert [text.get_text()[:18] for text in figure.texts] == ["Proposed: 9 of 100"] * bool(floor)
    assert "Proposed: 9 of 100 results miss" in as_html([experiment])


@pytest.mark.parametrize(
    "look", [{}, {"yscale": "log"}, {"yscale": "log", "ylim": [27, 27.5]}, {"ylim": [20, 40]}]
)
@pytest.mark.parametrize("factor", [1, 1.4, 2])
def test_an_axis_has_numbers_for_any_range(factor, look):
    experiment = own(kind="optimality", schemes=["icsi_seem"], **BUDGETS, **look)
    experiment.points[0].data["objective"] *= factor
    figure = experiment.draw()
    figure.draw_without_rendering()
    low, high = figure.axes[0].get_ylim()
    labels = figure.axes[0].get_yticklabels()
    assert sum(low <= one.get_position()[1] <= high and bool(one.get_text()) for one in labels) > 1


def test_a_line_on_a_log_axis_ends_where_there_is_no_outage():
    experiment = own(schemes=["srm"], plot="outage", yscale="log", **BUDGETS)
    experiment.points[0].data["secrecy_rate_realised"][:5] = 0
    figure = experiment.draw()
    assert figure.axes[0].lines[0].get_ydata() == pytest.approx([0.05, np.nan, np.nan], nan_ok=True)
    assert "no outage in 100 draws: SRM at 30 and 45" in figure.texts[0].get_text().replace(
        "\n", " "
    )


@pytest.mark.parametrize("count", [0, 3, 100])
def test_the_outage_has_wilsons_interval(count):
    experiment = own(schemes=["srm"], plot="outage", sweep={"target_rate": [0.5, 2]})
    for point in experiment.points:
        point.data["secrecy_rate_realised"] = np.where(np.arange(COUNT) < count, 0.4, 1)
    [axes], table = experiment.draw().axes, experiment.csv()
    assert list(axes.lines[0].get_ydata()) == [count / 100, 1]
    ends = stats.binomtest(count, COUNT).proportion_ci(method="wilson")
    assert band(axes.collections[0], [0.5])[0] == pytest.approx(ends)
    assert (table["srm_low"][0], table["srm_high"][0]) == pytest.approx(ends)


def test_the_gain_is_over_the_baseline_at_the_same_point_with_a_paired_interval():
    entry = {
        "schemes": ["icsi_seem"],
        "baseline": "srm",
        "plot": "gain",
        "curves": {"ed_antennas": [1, 2]},
    }
    experiment = own(**entry, **BUDGETS)
    mine, base = (experiment.points[k].data["see_realised"] for k in (4, 10))
    mine += np.random.default_rng(1).normal(0, 0.01, COUNT)
    experiment.points[6].data["see_realised"] *= 0
    figure, table = experiment.draw(), experiment.csv()
    assert figure.axes[0].get_ylabel() == "Gain in SEE over SRM (%)"
    assert table["icsi_seem_ed_antennas_2"][1] == pytest.approx(
        100 * (mine.mean() / base.mean() - 1)
    )
    resampled = np.random.default_rng(0).integers(COUNT, size=(4000, COUNT))
    spread = np.std(100 * mine[resampled].mean(axis=1) / base[resampled].mean(axis=1))
    assert table["icsi_seem_ed_antennas_2_ci95"][1] == pytest.approx(1.98 * spread, rel=0.06)
    assert np.isnan(table["icsi_seem_ed_antennas_1"][0])
    html = as_html([experiment])
    assert html.count("mean SEE of SRM is not positive at 1 of 6 points") == 1
    assert f"<td>{table['icsi_seem_ed_antennas_2'][1]:.1f} ±" in html.partition("<details>")[0]
    with pytest.raises(InputError, match="baseline"):
        own(schemes=["srm"], plot="gain")


def test_keys_leave_a_plain_figure_and_the_page_keeps_each_note_once():
    plain = {"bands": "false", "marks": False, "footnotes": "no"}
    experiment = own(schemes=["srm"], plot="seconds", **plain, **BUDGETS)
    experiment.points[0].data["status"][:4] = "invalid"
    figure = experiment.draw()
    assert (legend_of(figure), figure.texts, len(figure.axes[0].collections)) == (["SRM"], [], 0)
    html = as_html([experiment] * 2)
    assert html.count("1. SRM: 4 of 300") == html.count("holds here too") == 1
    assert "SRM (invalid at times)" in html
    assert "depend on the machine" in html


@pytest.mark.filterwarnings("error")
def test_eps_and_svg_repeat_and_eps_has_pale_bands(caplog):
    experiment = own(schemes=["srm"], **BUDGETS)
    for suffix, start in ((".eps", b"%!PS"), (".svg", b"<?xml")):
        content = experiment.render(suffix)
        assert content.startswith(start)
        assert b"CreationDate" not in content
    assert "transparency" not in caplog.text
