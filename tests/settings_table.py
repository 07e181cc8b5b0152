"""The table of config/README.md, from the declarations. Run this file to print it."""

from seemax.cli.listing import default_in_words, range_in_words
from seemax.settings.declarations import ABOUT, Scope


def settings_table():
    lines = ["| Setting | Default | Range | Meaning | Applies to |", "|---|---|---|---|---|"]
    for name, about in ABOUT.items():
        scope = "" if about.scope is Scope.ALWAYS else about.scope.value
        cells = f"`{name}`", default_in_words(name), range_in_words(name), about.meaning, scope
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(settings_table())
