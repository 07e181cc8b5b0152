"""What a user's method may call, judged from the words in its source files.

Planning a run never executes those files. A hint decides what is compiled ahead of a job, and how
much time the job asks for. A wrong hint changes no result.
"""

from pathlib import Path

from seemax.experiment.cases import Case


def _function_mentions(case: Case, word: bytes) -> bool:
    files = case.function.files if case.function else []
    sources = (Path(file) for file in files if file.endswith(".py"))
    return any(word in path.read_bytes() for path in sources if path.is_file())


def may_call_optimise(case: Case) -> bool:
    """Whether the user's function may run compiled code, through `task.optimise`."""
    return _function_mentions(case, b"optimise")


def may_search_the_design(case: Case) -> bool:
    """Whether a built-in scheme searches the design, or a user's function may ask for that."""
    if case.searches_the_design:
        return True
    if case.links is None or not may_call_optimise(case):
        return False
    # `task.optimise` follows the study's setting, so the function need not name the search itself.
    return case.settings.design == "search" or _function_mentions(case, b"search")
