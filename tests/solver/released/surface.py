"""The names, parameters and flags that a program can use.

`python surface.py > surface.json`, with a release's `solver` on the path, records that release's.
"""

import argparse
import dataclasses
import enum
import inspect
import json
from importlib import import_module

PACKAGES = ("", ".dynamics", ".examples", ".formats", ".paper", ".scenarios", ".sensors")
DOCUMENTED = {
    ".detection.streaming": ["Detector"],
    ".examples.networks": ["five_vertices", "new_england", "six_vertices"],
    ".storage": ["load", "save"],
}


def names() -> dict[str, list[str]]:
    """Each name's parameters: `*` marks one that goes by keyword only, and `=` a default."""
    exported = {name: import_module(f"solver{name}").__all__ for name in PACKAGES}
    found = {}
    for module, members in (exported | DOCUMENTED).items():
        for name in members:
            found |= described(
                f"solver{module}.{name}", getattr(import_module(f"solver{module}"), name)
            )
    return found


def described(path: str, thing: object) -> dict[str, list[str]]:
    found = {path: _parameters(thing)}
    if inspect.isclass(thing):
        own = [base for base in thing.__mro__ if base.__module__.startswith("solver")]
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        for name in sorted(
            {*(name for base in own for name in vars(base)), *(one.name for one in fields)}
        ):
            if not name.startswith("_"):
                found[f"{path}.{name}"] = _parameters(getattr(thing, name, None))
    return found


def _parameters(thing: object) -> list[str]:
    if isinstance(thing, enum.Enum):
        return [thing.value]
    if isinstance(thing, enum.EnumType) or not getattr(thing, "__module__", "").startswith(
        "solver"
    ):
        return []
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (one.kind is one.KEYWORD_ONLY) + one.name + "=" * (one.default is not one.empty)
        for one in parameters
        if one.kind not in (one.VAR_POSITIONAL, one.VAR_KEYWORD)
    ]


def flags() -> dict[str, list[str]]:
    """Of each command, with each flag's choices."""
    parser = argparse.ArgumentParser(prog="swingtrace")
    subparsers = parser.add_subparsers()
    for module in import_module("solver.cli").COMMANDS:
        import_module(module).add_parser(subparsers)
    return _flags(parser)


def _flags(parser: argparse.ArgumentParser) -> dict[str, list[str]]:
    found = {parser.prog: []}
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                found |= _flags(command)
            continue
        for flag in action.option_strings:
            found[parser.prog] += [flag, *(f"{flag}={choice}" for choice in action.choices or ())]
    return found


if __name__ == "__main__":
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(json.dumps({key: value})[1:-1] for key, value in found.items())
        for part, found in (("names", names()), ("flags", flags()))
    )
    print("{" + "\n},\n".join(parts) + "\n}}")
