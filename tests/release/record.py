"""Records what a release does, for the tests beside this file.

    git worktree add ../release fb482cb && rm -r ../release/tests
    PYTHONPATH=../release:. python -P -m tests.release.record fb482cb [PART ...]

`-P` keeps this checkout's lmcore from being found first. Rerun it to pin more of the same release,
never to make a test pass: the files in recorded/ are the release's word, not today's. Those of
fb482cb hold only what it added to 314c608.
"""

import json
import runpy
import sys
import tempfile
from pathlib import Path

import lmcore
from tests.release import additions, commands, links, programs, saved, surface
from tests.release.comparing import record

FOLDER = Path(__file__).with_name("recorded")
_FOLDERS = {"314c608": FOLDER, "fb482cb": FOLDER / "fb482cb"}
_SOURCE = Path(lmcore.__file__).resolve().parents[1]


def recorded(part):
    """What the two releases promise together."""
    return _merged(*(_read(release, part) for release in _FOLDERS))


def _read(release, part):
    return json.loads((_FOLDERS[release] / f"{part}.json").read_text(encoding="utf-8"))


def _merged(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    return old | {key: _merged(old.get(key), value) for key, value in new.items()}


def _added(old, new):
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return new
    changed = (key for key in new if key not in old or old[key] != new[key])
    added = {key: _added(old.get(key), new[key]) for key in changed}
    return {key: value for key, value in added.items() if value != {} or key not in old}


def _results(listed):
    return {program: record(programs.evaluate(program)) for program in listed}


def _commands(lines):
    results = {}
    for line in lines:
        with tempfile.TemporaryDirectory() as folder:
            results[line] = record(commands.run(line, folder))
    return results


def _saved(fits, version, opened):
    paths = {name: FOLDER / f"version-{version}" / f"{name}.json" for name in fits}
    for name, path in paths.items():
        path.parent.mkdir(exist_ok=True)
        programs.evaluate(fits[name]).save(path)
    return {name: record(opened(path)) for name, path in paths.items()}


def _unhedged():
    path = FOLDER / "version-2" / "auto-unhedged.json"
    document = json.loads(programs.evaluate(additions.UNHEDGED).to_json())
    document["choice"]["hedges"] = dict.fromkeys(document["choice"]["hedges"], 0.0)
    path.write_text(_compact(document), encoding="utf-8")
    expected = record(saved.opened_and_carried_on(path))
    del document["choice"]["hedges"]
    path.write_text(_compact(document) + "\n", encoding="utf-8")
    return {path.stem: expected}


def _links(listed):
    return {
        link.base: {"followed": record(links.followed(link)), "accepted": links.accepted(link)}
        for link in listed
    }


def _plumbing():
    return runpy.run_path(str(_SOURCE / "docs" / "tools" / "public.py"))["PLUMBING"]


PARTS = {
    "314c608": {
        "modules": surface.record_modules,
        "members": lambda: surface.record_members(surface.INSTANCES, {}),
        "exact": lambda: _results(programs.EXACT),
        "estimated": lambda: _results(programs.ESTIMATED),
        "flags": commands.flags,
        "commands": lambda: _commands(commands.LINES),
        "saved": lambda: _saved(saved.FITS, 1, saved.opened),
        "links": lambda: _links(links.LINKS),
    },
    "fb482cb": {
        "modules": surface.record_modules,
        "members": lambda: surface.record_members(
            surface.INSTANCES + additions.INSTANCES, _plumbing()
        ),
        "exact": lambda: _results(additions.EXACT),
        "estimated": lambda: additions.loosened(_results(additions.ESTIMATED)),
        "flags": commands.flags,
        "commands": lambda: {
            line: additions.loosened(result, "--auto" in line)
            for line, result in _commands(additions.LINES).items()
        },
        "saved": lambda: _saved(additions.FITS, 2, saved.opened_and_carried_on) | _unhedged(),
        "links": lambda: (
            {link.base: {"accepted": links.accepted(link)} for link in links.LINKS}
            | _links(additions.LINKS)
        ),
    },
}


def main(release, *parts):
    if Path(__file__).resolve().parents[2] == _SOURCE:
        sys.exit(f"This is the working copy's lmcore, not a release's.\n\n{__doc__}")
    _FOLDERS[release].mkdir(exist_ok=True)
    for part in parts or PARTS[release]:
        found = PARTS[release][part]()
        if release != "314c608":
            found = _added(_read("314c608", part), found)
        entries = (f"{_compact(key)}:{_compact(value)}" for key, value in found.items())
        text = "{\n" + ",\n".join(entries) + "\n}\n"
        (_FOLDERS[release] / f"{part}.json").write_text(text, encoding="utf-8")


def _compact(value):
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


if __name__ == "__main__":
    main(*sys.argv[1:])
