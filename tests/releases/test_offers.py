"""A program written against a release keeps working: whatever a release offered is still there."""

import inspect
import json
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

from auction_platform.moved import MOVED
from tests.releases import offers
from tests.support.site import ROOT

LISTS = sorted(Path(__file__).parent.glob("*/offers.json"))


@pytest.fixture(params=LISTS, ids=lambda file: file.parent.name)
def released(request):
    return json.loads(request.param.read_text())


def parsed(arguments):
    """The names that may be given by position, those that may be given at all, the required ones, and the stars."""
    by_position, named, required, stars = [], set(), set(), set()
    after_star = False
    for word in filter(None, arguments.split(", ")):
        if word.startswith("*"):
            after_star = True
            if word != "*":
                stars.add(word.count("*"))
            continue
        name = word.removesuffix("=")
        named.add(name)
        if not after_star:
            by_position.append(name)
        if name == word:
            required.add(name)
    return by_position, named, required, stars


def takes_every_call(before, now):
    if before is None or now is None:
        return before is None
    old_positions, old_names, old_required, old_stars = parsed(before)
    positions, names, required, stars = parsed(now)
    keeps_positions = positions[: len(old_positions)] == old_positions
    if 1 in old_stars:
        keeps_positions = positions == old_positions
    return keeps_positions and old_names <= names and required <= old_required and old_stars <= stars


def fault_in(module, name, before):
    *owners, last = name.split(".")
    try:
        owner = pkgutil.resolve_name(f"{module}:{'.'.join(owners)}")
    except (ImportError, AttributeError):
        return "is gone"
    is_field = inspect.isclass(owner) and last in offers.members(owner)
    if not hasattr(owner, last) and not is_field:
        return "is gone"
    now = offers.arguments(getattr(owner, last, None))
    if not takes_every_call(before, now):
        return f"took ({before}) and now takes ({now})"
    return None


def test_every_module_still_imports(released):
    """If this fails, say in auction_platform/moved.py where the module went."""
    for module in released["modules"]:
        assert inspect.ismodule(import_module(module))


def test_every_name_is_there_and_takes_the_same_arguments(released):
    faults = [
        f"{module}.{name} {fault}"
        for module, names in released["names"].items()
        for name, arguments in names.items()
        if (fault := fault_in(module, name, arguments))
    ]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("kind", ["routes", "commands", "tables"])
def test_none_has_gone(released, kind):
    gone = sorted(set(released[kind]) - set(getattr(offers, kind)()))
    assert not gone, "\n".join(gone)


def test_a_task_that_was_queued_before_an_upgrade_can_be_run(released):
    today = offers.tasks()
    for name, arguments in released["tasks"].items():
        assert takes_every_call(arguments, today[name]), name


def test_the_dotted_paths_of_the_settings_still_resolve(released):
    for path in released["dotted_paths"]:
        assert pkgutil.resolve_name(path), path


@pytest.mark.parametrize("old_path", MOVED)
def test_a_moved_module_gives_the_same_objects(old_path):
    old = import_module(f"auction_platform.{old_path}")
    heirs = [import_module(f"auction_platform.{path}") for path in MOVED[old_path]]
    for name in {name for heir in heirs for name in vars(heir) if not name.startswith("_")}:
        first_heir = next(heir for heir in heirs if name in vars(heir))
        assert getattr(old, name) is getattr(first_heir, name), name


@pytest.mark.parametrize(
    ("before", "now", "is_kept"),
    [
        ("a, b=", "a, b=, c=, *, d=", True),
        ("a, *, b", "a=, b=", True),
        ("a, b", "b, a", False),
        ("a, b", "a, renamed", False),
        ("a, b", "a, *, b", False),
        ("a, b=", "a, b", False),
        ("a", "a, *, added", False),
        ("a, *, b=", "a", False),
        ("a, **more", "a", False),
        ("*more", "a=, *more", False),
        ("a", None, False),
    ],
)
def test_the_comparison_of_arguments(before, now, is_kept):
    assert takes_every_call(before, now) is is_kept


def test_only_scripts_of_the_first_release_are_exempt_from_the_checks():
    exempt = json.loads((ROOT / "tsconfig.json").read_text())["exclude"]
    assert set(exempt) <= set(json.loads(LISTS[0].read_text())["scripts"])
    assert [script for script in exempt if not (ROOT / script).exists()] == [], "Take these out of tsconfig.json."
