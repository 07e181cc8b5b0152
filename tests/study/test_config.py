import pytest

from seemax import InputError
from seemax.cli import main
from seemax.study import resources
from seemax.study.config import load_study

from project import ROOT

MAIN = ROOT / "config/config.yaml"
CLEAN = """\
realisations: 10
tolerance: 0.002
solver: ecos
experiments:
  mine:
    sweep: {cbs_power_dbm: [-5, 20]}
    schemes: [icsi_seem]
"""


@pytest.fixture
def study(tmp_path):
    def load(content, **overrides):
        path = tmp_path / "study.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_study(MAIN, [path], overrides)

    return load


@pytest.mark.parametrize(
    "typed",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("0.002", "2e-3"),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}"),
        CLEAN.replace("10", "'10'").replace("20", '" 20.0"'),
        CLEAN.replace("10", "1e1").replace("-5", "\N{MINUS SIGN}5"),
        CLEAN.replace("icsi_seem", "ICSI-SEEM").replace("ecos", "ECOS"),
        CLEAN.replace("realisations", "Realizations").replace("[icsi_seem]", "icsi_seem"),
        CLEAN.replace("[-5, 20]", "[20, -5, 20.0]"),
        CLEAN.replace("[-5, 20]", "-5:25:20"),
        CLEAN.replace("[-5, 20]", "[-5:25:30]"),
    ],
)
def test_typing_habits_give_the_same_study(study, typed):
    assert study(typed) == study(CLEAN)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tolerance", "tolerence", "'tolerence'. Did you mean 'tolerance'"),
        ("ecos", "mosek", "solver 'mosek'.*clarabel, ecos, scs"),
        ("icsi_seem", "icsi_sem", "'mine'.*Did you mean 'icsi_seem'"),
        ("sweep:", "swep:", "Did you mean 'sweep'"),
        ("sweep: {cbs_power_dbm: [-5, 20]}", "seed: 1", "under set"),
        (" ecos", "", "solver has no value"),
        (CLEAN, "", "must hold lines"),
        ("10", "0", "realisations is 0, but must be at least 1"),
        ("10", "2.5", "whole number"),
        ("10", "true", "whole number"),
        ("10", "1e9", "at most 1000000"),
        ("0.002", "nan", "finite number"),
        ("0.002", "0,002", "'0,002'"),
        ("20]", "20 dBm]", "no unit"),
        ("[-5, 20]", "[]", "at least one value"),
        ("cbs_power_dbm: [-5, 20]", "solver: [ecos]", "under curves"),
        ("20]}", "20], seed: [1]}", "2 settings"),
        ("solver: ecos", "solver: ecos\nsolver: scs", "line 4: 'solver' is given twice"),
        ("solver: ecos", "realizations: 3", "given twice"),
        ("    schemes", "\tschemes", "line 7"),
        ("    schemes", "    plot: se_mean\n    schemes", "Did you mean 'see_mean'"),
        ("    schemes", "    channels: absent.mat\n    schemes", "no channel file"),
        ("solver: ecos", "rician_k: 1", "Did you mean 'rice_k'"),
        ("solver: ecos", "doppler: 1", "Unknown setting 'doppler'. Choices"),
        ("    schemes", "  schemes", "indent 'schemes' further"),
        ("    schemes", "schemes", "'schemes' belongs to an experiment"),
        ("  mine:", "mine:", "Indent it under 'experiments:'"),
        ("[-5, 20]", "20:5:0", "FIRST:STEP:LAST"),
        ("solver: ecos", "ed_csi_error: 1.5", "at most 1"),
        ("solver: ecos", "amplifier_efficiency: 0", "at least"),
        ("solver: ecos", "rice_k: -1", "at least 0"),
        ("solver: ecos", "methods: {a: {label: x}}", "either 'function"),
        ("solver: ecos", "methods: {eem: {function: a.py:b}}", "built-in scheme has this name"),
        ("solver: ecos", "methods: {a: {scheme: eem, options: {b: 1}}}", "takes set"),
        ("    schemes", "    kind: heatmap\n    schemes", "two numeric settings"),
        ("    schemes", "    xscale: log\n    schemes", "above 0"),
        ("    schemes", "    ylim: [0]\n    schemes", "two different numbers"),
        ("    schemes", "    legend: {srm: A}\n    schemes", "legend entry 'srm'"),
        ("    schemes", "    kind: cdf\n    plot: n\n    schemes", "one measure"),
        ("mine", "=1+1", "formula"),
        ("10", "1000000\nseeds_per_job: 1", "Raise seeds_per_job"),
        ("10", "100\nsubcarriers: 8192\ned_antennas: 256", "Lower seeds_per_job"),
    ],
)
def test_mistakes_are_named(study, old, new, message):
    with pytest.raises(InputError, match=message):
        study(CLEAN.replace(old, new))


def test_a_legacy_encoding_is_named(study):
    with pytest.raises(InputError, match=r"line 1.*UTF-8"):
        study(f"# étude\n{CLEAN}".encode("cp1252"))


@pytest.mark.parametrize("name", ["no", "007", "1e3", "2026-01-01"])
def test_a_name_that_looks_like_a_value_stays_text(study, name):
    assert list(study(CLEAN.replace("mine", name)).figures) == [name]


def test_later_settings_win_and_an_experiments_own_win_over_all(study):
    [case, _] = study(CLEAN, solver="scs", cbs_power_dbm=1).cases
    assert (case.settings.solver, case.settings.cbs_power_dbm) == ("scs", -5)


def test_a_link_distance_defaults_to_the_common_one(study):
    folders = [study(CLEAN, **extra).cases[0].folder for extra in ({}, {"distance_ce_m": 500})]
    assert folders[0] == folders[1] != study(CLEAN, distance_ce_m=400).cases[0].folder


def test_the_shipped_study_leaves_the_papers_figures_alone():
    beyond = load_study(MAIN, [ROOT / "config/beyond.yaml"], {})
    assert not set(beyond.figures) & set(load_study(MAIN, [], {}).figures)
    assert not beyond.is_main


def test_resources_follow_the_size(study):
    small, large = (study(CLEAN, subcarriers=count).cases[0] for count in (8, 1024))
    for estimate in (resources.memory_mb, resources.runtime_min):
        assert estimate(small, 100) < estimate(large, 100) < estimate(large, 1000)


@pytest.mark.parametrize(
    ("answer", "design", "may_search"),
    [
        ("{'p_s': 0}", "search", False),
        ("task.optimise(beams='covariance')", "fixed", False),
        ("task.optimise(beams='covariance')", "search", True),
        ("task.optimise(beams='covariance', design='search')", "fixed", True),
    ],
)
def test_a_function_gets_time_for_a_design_only_if_it_may_search_one(
    study, tmp_path, answer, design, may_search
):
    (tmp_path / "mine.py").write_text(f"def allocate(task):\n    return {answer}\n")
    surface = "examples/surface.py"
    [case] = study(
        f"design: {design}\n"
        "methods: {mine: {function: mine.py:allocate}}\n"
        "experiments:\n"
        "  one:\n"
        "    schemes: [mine]\n"
        f"    channels: {{function: {surface}:draw, links: {surface}:links}}\n"
    ).cases
    assert resources.solve_seconds(case, seeds=100) == pytest.approx(6024 if may_search else 100)


def test_a_ranges_decimal_steps_are_exact(study):
    cases = study(CLEAN.replace("cbs_power_dbm: [-5, 20]", "ed_csi_error: 0:0.1:0.3")).cases
    assert [case.settings.ed_csi_error for case in cases] == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize("name", ["rice_k", "antenna_correlation", "delay_spread_ns", "distance_m"])
def test_a_file_cannot_be_swept_over_its_own_fading(study, name):
    swept = f"channels: {ROOT}/tests/data/near.npz\n    sweep: {{{name}: [1]}}"
    with pytest.raises(InputError, match=f"{name} has no effect on channels from a file"):
        study(CLEAN.replace("sweep: {cbs_power_dbm: [-5, 20]}", swept))


def test_a_file_or_a_model_that_a_scheme_can_get_wrong_plots_the_realised_see(study):
    on_file = CLEAN + f"    channels: {ROOT}/tests/data/near.npz\n"
    changes = [{"rice_k": 1}, {"ed_csi_error": 0.1}, {"delay_spread_ns": 0}]
    for loaded in [study(on_file), *(study(CLEAN, **change) for change in changes)]:
        assert loaded.figures["mine"].columns == ("see_realised_mean",)
    assert study(CLEAN).figures["mine"].columns == ("see_mean",)


def test_options_are_typed_and_can_be_set_and_swept(study, tmp_path):
    (tmp_path / "m.py").write_text("def f(task, a=0, b=0, seed=0, **more): 1 / 0")
    typed = """
methods:
  m: {function: m.py:f, options: {a: 1e-3, text: '007', on: true, list: [1, x]}}
  fixed: {scheme: icsi_seem, set: {gap: 0.1}}
experiments:
  e: {set: {m.seed: 4}, sweep: {b: [2, 1]}, curves: {gap: [0.2, 0.3]}, schemes: [m, fixed]}
"""
    points = study(typed).figures["e"].points
    options = {"a": 0.001, "text": "007", "on": True, "list": [1, "x"], "seed": 4, "b": 1}
    assert (points[0].case.options, points[0].case.settings.seed) == (options, 2018)
    assert [(p.value, p.curve, p.case.settings.gap) for p in points[4:]] == [
        (1, None, 0.1),
        (2, None, 0.1),
    ]
    for old, new, message in [
        ("m.py:f", "m.py:g", "has no function 'g'"),
        ("m.py:f", "n.py:f", "no Python file"),
        ("options:", "files: [w.npz], options:", "no file w.npz"),
        ("options:", "files: [.], options:", "where the run itself writes"),
        ("{b:", "{c:", "Unknown setting or option 'c'"),
        ("text:", "gap:", "both a setting and an option"),
        ("e: {set", "e: {kind: convergence, set", "convergence"),
    ]:
        with pytest.raises(InputError, match=message):
            study(typed.replace(old, new))


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("rice_k_db", "'rice_k'. It is a plain ratio, not in dB"),
        ("rice_factor_dB", "'rice_k'. It is a plain ratio, not in dB"),
        ("noise_power_dbm", "'noise_power_w'. It is in W, not in dBm"),
        ("bandwidth_mhz", "'bandwidth_hz'. It is in Hz, not in MHz"),
    ],
)
def test_a_name_with_another_unit_gets_a_word_on_the_unit(study, typed, message):
    for config in (f"{typed}: 1", CLEAN.replace("cbs_power_dbm", typed)):
        with pytest.raises(InputError, match=message):
            study(config)


@pytest.mark.parametrize(
    ("setting", "advice"),
    [
        ("delay_spread_ns: 30e-9", "seconds, write 30."),
        ("bandwidth_hz: 20", "MHz, write 20000000."),
        ("delay_spread_ns: 0", None),
        ("delay_spread_ns: 30", None),
    ],
)
def test_a_value_in_another_unit_gets_a_warning(study, setting, advice):
    warnings = study(f"{CLEAN}{setting}").figures["mine"].warnings
    assert [advice in text for text in warnings] == ([True] if advice else [])


def test_an_option_that_looks_like_a_number_or_a_boolean_gets_a_warning(study, tmp_path):
    (tmp_path / "mine.py").write_text("def f(task, **options): return {}")
    options = "{a: '0.1', b: 'false', c: no, d: [1, '2'], e: 0.1, f: false, g: text}"
    methods = f"methods: {{mine: {{function: mine.py:f, options: {options}}}}}"
    warnings = study(CLEAN.replace("icsi_seem", "mine") + methods).figures["mine"].warnings
    assert [text.split()[2] for text in warnings] == ["a", "b", "c", "d"]


@pytest.mark.parametrize(
    ("typed", "expected"), [("", (2, 0.3)), ("eavesdroppers: 1\ned_csi_error: 0\n", (1, 0))]
)
def test_a_study_overrides_what_a_drawn_file_brings(typed, expected, study, tmp_path):
    drawn = ["--set", "eavesdroppers=2", "--set", "ed_csi_error=0.3", "--set", "realisations=2"]
    main(["draw", "-o", str(tmp_path / "two.npz"), *drawn])
    loaded = study(typed + "experiments: {a: {channels: two.npz, schemes: [srm]}}")
    case = loaded.figures["a"].points[0].case
    assert (case.settings.eavesdroppers, case.settings.ed_csi_error) == pytest.approx(expected)
    assert case.uses_estimates == (not typed)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        ("sweep: {tolerance: [0.01, 0.1]}", "write missed.tolerance"),
        ("plot: outage", "missed takes target_rate but is given none"),
        ("sweep: {missed.tolerance: [0.01, 0.1]}, set: {target_rate: 2}", ""),
    ],
)
def test_an_option_that_a_setting_does_not_reach_gets_a_warning(study, tmp_path, entry, words):
    (tmp_path / "m.py").write_text("def f(trial, tolerance=0.5, target_rate=0): ...")
    typed = f"measures: {{missed: 'm.py:f'}}\nexperiments: {{a: {{schemes: [eem], {entry}}}}}"
    warnings = study(typed).figures["a"].warnings
    assert [words in text for text in warnings] == [True] * bool(words)


@pytest.mark.parametrize("engine", ["conic", "global"])
@pytest.mark.parametrize("kind", ["sweep", "optimality"])
@pytest.mark.parametrize(
    "wider",
    ["eavesdroppers: 2", "an_beam: isotropic", "beams: covariance", "pu_interference_limit_db: 0"],
)
def test_only_a_study_that_asks_for_the_conic_engine_is_warned_about_it(study, engine, kind, wider):
    loaded = study(f"engine: {engine}\n{wider}\nexperiments: {{a: {{kind: {kind}, schemes: srm}}}}")
    assert {case.engine for case in loaded.cases} <= {"global", "none"}
    assert any("conic" in warning for warning in loaded.warnings) == (engine == "conic")


def test_experiments_that_a_later_study_replaces_are_named(tmp_path):
    contents = {
        "a": "experiments: {one: {schemes: eem}, two: {schemes: eem}, both: {schemes: eem}}",
        "b": "experiments: {both: {schemes: srm}}",
        "seed": "seed: 1",
    }
    a, b, seed = paths = [tmp_path / f"{name}.yaml" for name in contents]
    for path, text in zip(paths, contents.values(), strict=True):
        path.write_text(text)
    [warning] = load_study(MAIN, [a, seed, b], {}).warnings
    assert warning.startswith("Not run: one and two, from a.yaml. The experiments of b.yaml")
    [warning] = load_study(MAIN, [b], {"experiments": {"c": {"schemes": "eem"}}}).warnings
    assert "both, from b.yaml. The experiments of the command line" in warning
    for files in ([a, seed], [b, a], [MAIN, b]):
        assert not load_study(MAIN, files, {}).warnings
