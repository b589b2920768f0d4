"""Public names and signatures, and the changes to a signature that would break a caller."""

import inspect
from collections.abc import Mapping
from importlib import import_module

import lmcore
from tests.release.programs import evaluate

# An instance of each public class, and of each class that a public function returns.
INSTANCES = [
    *("model", "nile_fit", "nile_fit.ljung_box()", "orders", "held_out", "datasets.info('nile')"),
    *("table", "table.decisions[0]", "long_ar", "autoregression.ArOptions()", "preliminary"),
    *("classical.durbin_levinson([2, 1])", "classical.innovations_algorithm([2, 1])"),
    *("gaps.Block(1, 2)", "gaps.Bursts(0.1)", "gaps.Existing()", "gaps.Periodic(7)"),
    *("gaps.Random(0.1)", "gaps.Ranges([])", "gaps.Repeats()", "gaps.Single(1)"),
    *("assessment", "assessment.lo", "assessment.qu", "estimate_d(nile)"),
    *("memory.against_fit(nile_fit)", "spr_model", "spr_fit", "spr_test", "spr_study"),
    *(
        "traded",
        "next(iter(traded.benchmarks.values()))",
        "hidden",
        "strategy.working_effect(yen, daily_yen)",
    ),
    *("design", "study", "draws", "rolling", "studies.Failure('')", "studies.PRESETS['sun_1']"),
]


def public_modules():
    """`lmcore.reading` is among them because the manual names its exception and its warning."""
    inner = (getattr(lmcore, name) for name in lmcore.__all__)
    return [lmcore, *filter(inspect.ismodule, inner), import_module("lmcore.reading")]


def record_modules():
    return {
        module.__name__: {name: _describe(getattr(module, name)) for name in module.__all__}
        for module in public_modules()
    }


def record_members(programs, plumbing):
    """`plumbing` lists, by class, the members that are free to change."""
    return {program: _members(evaluate(program), plumbing) for program in programs}


def breaks(released, value):
    """Why code written for the `released` description would not work with `value`."""
    if "keys" in released:
        yield from (f"the key {key} is gone" for key in released["keys"] if key not in value)
    for base in released.get("caught_as", ()):
        if base not in [parent.__name__ for parent in value.__mro__]:
            yield f"it is no longer a {base}"
    if "positional" not in released:
        return
    now = _signature(value)
    count = len(released["positional"])
    pairs = zip(now["positional"], released["positional"], strict=False)
    if len(now["positional"]) < count or not all(_accepts(new, old) for new, old in pairs):
        yield f"it takes {now['positional']}, released as {released['positional']}"
    offered = now["positional"][count:] + now["keyword"]
    for parameter in released["keyword"]:
        if not any(_accepts(new, parameter) for new in offered):
            yield f"{parameter} is gone or has another default"
    known = {parameter.partition("=")[0] for parameter in released["keyword"]}
    yield from (
        f"{new} is new and required" for new in offered if new.isidentifier() and new not in known
    )


def _accepts(new, released):
    """A required parameter may gain a default, and `**options` may be spelt out."""
    return released in (new, new.partition("=")[0]) or released == "**"


def _members(owner, plumbing):
    hidden = dir(tuple) if isinstance(owner, tuple) else plumbing.get(type(owner), ())
    public = (name for name in dir(owner) if name[0] != "_" and name not in hidden)
    return {
        name: _signature(member) if inspect.isroutine(member := getattr(owner, name)) else {}
        for name in public
    }


def _describe(value):
    if isinstance(value, Mapping):
        return {"keys": list(value)}
    if inspect.isclass(value) and issubclass(value, Exception):
        return {"caught_as": [parent.__name__ for parent in value.__mro__[:-2]]}
    if not callable(value):
        return {}
    # A constructor that asks for private parts was never for callers.
    private = any(name.startswith("_") for name in inspect.signature(value).parameters)
    return {} if private else _signature(value)


def _signature(function):
    described = {"positional": [], "keyword": []}
    for parameter in inspect.signature(function).parameters.values():
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        text = "**" if parameter.kind is parameter.VAR_KEYWORD else parameter.name + default
        by_position = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        described["positional" if by_position else "keyword"].append(text)
    return described
