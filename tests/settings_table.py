"""The table of config/README.md, from the declarations. Run this file to print it."""

from seemax.settings.declarations import ABOUT, Scope, Settings


def _number(value):
    if isinstance(value, int) and value > 10**9:
        return "2^63 - 1"
    text = f"{value:,.0f}" if 1000 <= value <= 10**7 else f"{value:g}"
    return text.replace("e+", "e").replace("e0", "e").replace("e-0", "e-")


def settings_table():
    lines = ["| Setting | Default | Range | Meaning | Applies to |", "|---|---|---|---|---|"]
    for name, about in ABOUT.items():
        default = getattr(Settings, name)
        if about.choices:
            shown, allowed = (
                f"`{default}`".lower(),
                ", ".join(f"`{choice}`" for choice in about.choices),
            )
        else:
            shown = "unset" if default is None else _number(default).replace(",", "")
            low = "above " if about.above_least else ""
            high = "below " if about.below_most else ""
            allowed = f"{low}{_number(about.least)} to {high}{_number(about.most)} {about.unit}"
        scope = "" if about.scope is Scope.ALWAYS else about.scope.value
        lines.append(f"| `{name}` | {shown} | {allowed.strip()} | {about.meaning} | {scope} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(settings_table())
