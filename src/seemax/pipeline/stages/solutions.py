"""The stages that work on one block of realisations: a method solves it, and a measure judges."""

import json
import logging
from contextlib import chdir
from pathlib import Path

from seemax.bench import advice, scenarios
from seemax.bench.measuring import measure_block
from seemax.bench.solving import Recipe, realisations_of, solve_block
from seemax.engines.threads import blas_libraries
from seemax.experiment.cases import Case
from seemax.experiment.locations import realisations_in
from seemax.model.links import DESIGN
from seemax.pipeline.stages.realisations import channels_of, check_unchanged
from seemax.result import Result
from seemax.settings.declarations import Settings
from seemax.storage import measurements, results
from seemax.user_code.digests import file_digest

logger = logging.getLogger("seemax")
_OTHER_CHANNELS = (
    "the answers were solved on other channels than the channel model gives now. List the files "
    "that the model reads under files, draw from scene.rng, and run once with --forceall."
)

blas_libraries()  # Looked up once in the job server, and not again in every job.


def _options(case: Case) -> dict[str, object]:
    return dict(case.function.options) if case.function else {}


def _recipe(case: Case, numbers: range) -> Recipe:
    """The recipe, with only the settings that the case's path covers. No other can then matter."""
    logger.info(f"{case.scheme} with {case.used_settings | _options(case)}")
    use = case.use._replace(settings=Settings(**case.used_settings))
    return Recipe(
        use, case.uses_estimates, case.function, case.links, repeats_a_call=numbers.start == 0
    )


def _log_result(number: int, result: Result) -> None:
    logger.info(f"{number}: {result.status}, SEE {result.see:.6g}. {result.message}")


def solve(case: Case, channel_file: str, output: str) -> None:
    """Run one method on one block of channels, and store its results."""
    numbers = realisations_in(Path(output).stem)
    recipe = _recipe(case, numbers)
    block = channels_of(case, Path(channel_file))
    lacks_path_loss = not recipe.use.from_file
    with chdir(Path.cwd()):  # A user's function may change the folder.
        solved = solve_block(recipe, block, numbers, lacks_path_loss, _log_result)
    check_unchanged(case.function)
    check_unchanged(case.links)
    fingerprints = []
    if case.scenario:
        fingerprints = scenarios.fingerprints(block)
    if case.scenario and not case.links:
        solved.warnings.update(advice.about_mean_gains(block, recipe.use))
    design_shape = block[DESIGN].shape[1:] if case.links else None
    results.write(
        Path(output),
        results.as_arrays(solved.results, numbers.start, recipe.use.settings.sizes(), design_shape),
        case.used_settings,
        scheme=case.scheme,
        options=json.dumps(_options(case)),
        warnings=json.dumps(sorted(solved.warnings)),
        has_own_beams=int(solved.has_own_beams),
        had_estimates=int(solved.had_estimates),
        fingerprints=" ".join(fingerprints),
    )


def measure(case: Case, name: str, channel_file: str, solution_file: str, output: str) -> None:
    """Run the user's measure `name` on one block of stored results, and store its values."""
    own, solution = case.measures[name], Path(solution_file)
    numbers = realisations_in(solution.stem)
    # The measure stands where a method's function would, on the method's own channels.
    as_measure = case.as_measure(name)
    recipe = _recipe(as_measure, numbers)
    block = channels_of(case, Path(channel_file))
    stored = results.read(solution, results.FIELDS)
    answers = map(results.as_result, results.as_rows(stored))
    notes = results.read_notes(solution)
    methods_options = json.loads(notes["options"])
    warnings: list[str] = []
    if case.scenario and notes["fingerprints"].split() != scenarios.fingerprints(block):
        warnings.append(_OTHER_CHANNELS)
    warn = warnings.append if recipe.repeats_a_call else None
    lacks_path_loss = not recipe.use.from_file
    with (
        chdir(Path.cwd()),
        realisations_of(recipe, block, numbers, lacks_path_loss, None) as trials,
    ):
        found = measure_block(own, trials, answers, methods_options, warn)
    check_unchanged(own)
    check_unchanged(case.links)
    results.write(
        Path(output),
        {"realisation": stored["realisation"]} | measurements.as_arrays(found),
        as_measure.used_settings,
        measure=name,
        position_name=max(one.position_name for one in found),  # Most measures give none.
        options=json.dumps(_options(as_measure)),
        warnings=json.dumps(warnings),
        source_sha256=file_digest(solution),
    )
