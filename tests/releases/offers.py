"""What the code on the path offers to programs. Run as a script, it prints the list that a release keeps."""

import argparse
import ast
import inspect
import json
import re
from enum import Enum
from importlib import import_module
from pathlib import Path

import django
from django.apps import apps
from django.core import management
from django.db.models import Model
from django.urls import URLResolver, get_resolver
from django.views import View

import auction_platform

PACKAGE = Path(auction_platform.__file__).parent
# Every module keeps importing. These also keep their names and arguments.
KEEP_THEIR_NAMES = re.compile(
    r"auction_platform\.(rules|journal|\w+\.models|\w+\.actions"
    r"|auctions\.(interventions|lifecycle|messaging|refusals)|reports\.(archive|verifier))(\.|$)"
)


def modules():
    for file in sorted(PACKAGE.rglob("*.py")):
        name = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        if file.name != "__main__.py":  # importing it runs the command
            yield name.removesuffix(".__init__")


def arguments(offered):
    """A signature without its types and default values, as "price, *, rounding=". None for a constant."""
    if not inspect.isroutine(offered) and not inspect.isclass(offered) and not hasattr(offered, "__wrapped__"):
        return None
    if inspect.isclass(offered) and issubclass(offered, Enum | Model):
        return None
    try:
        parameters = inspect.signature(offered).parameters.values()
    except (TypeError, ValueError):  # a constructor that is built into Python
        return None
    words = []
    for parameter in parameters:
        if parameter.kind is parameter.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        prefix = {parameter.VAR_POSITIONAL: "*", parameter.VAR_KEYWORD: "**"}.get(parameter.kind, "")
        suffix = "" if parameter.default is parameter.empty else "="
        words.append(prefix + parameter.name + suffix)
    return ", ".join(words)


def _defined_in(module):
    defined = set(getattr(module, "__all__", ()))
    for statement in ast.parse(Path(module.__file__).read_text()).body:
        if isinstance(statement, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            defined.add(statement.name)
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
            defined.update(name.id for name in names if isinstance(name.ctx, ast.Store))
    return sorted(name for name in defined & set(vars(module)) if not name.startswith("_") and name != "logger")


def members(cls):
    """The public attributes that our own code gives to a class or its instances."""
    found = set()
    for ancestor in cls.__mro__:
        if ancestor.__module__.startswith("auction_platform."):
            found.update(vars(ancestor), inspect.get_annotations(ancestor))
    if issubclass(cls, Enum):
        found.update(cls.__members__)
    return sorted(name for name in found - {"Meta", "DoesNotExist", "MultipleObjectsReturned"} if name[0] != "_")


def _with_members(path, offered, module):
    yield path, arguments(offered)
    # A page is offered through its route.
    if inspect.isclass(offered) and offered.__module__ == module.__name__ and not issubclass(offered, View):
        for name in members(offered):
            member = getattr(offered, name, None)
            is_nested = getattr(member, "__qualname__", "") == f"{offered.__qualname__}.{name}"
            if is_nested:
                yield from _with_members(f"{path}.{name}", member, module)
            else:
                yield f"{path}.{name}", None


def names():
    found = {}
    for path in filter(KEEP_THEIR_NAMES.match, modules()):
        if ".migrations" not in path:
            module = import_module(path)
            found[path] = {}
            for name in _defined_in(module):
                found[path].update(_with_members(name, getattr(module, name), module))
    return found


def _routes(patterns, prefix, namespace):
    for route in patterns:
        address = prefix + str(route.pattern)
        if isinstance(route, URLResolver):
            inner = f"{namespace}{route.namespace}:" if route.namespace else namespace
            yield from _routes(route.url_patterns, address, inner)
            continue
        address = re.sub(r"<(\w+):\w+>", r"<\1>", address)  # a caller does not see what a part is called
        if choice := re.fullmatch(r"(.*)\^\(\?P<\w+>([\w|]+)\)/\$", address):  # the console's page for each app
            yield from (f"{choice[1]}{app}/" for app in choice[2].split("|"))
            continue
        yield address
        if route.name:
            yield f"{address} named {namespace}{route.name}"
        view = getattr(route.callback, "view_class", None)
        for method in ("get", "post", "put", "patch", "delete"):
            if hasattr(view, method) and method in view.http_method_names and address.startswith("/api/"):
                yield f"{address} takes {method.upper()}"


def routes():
    sockets = import_module("auction_platform.live.sockets").socket_routes
    return sorted({*_routes(get_resolver().url_patterns, "/", ""), *_routes(sockets, "/", "")})


def _words(command, parser):
    yield command
    positions = 0
    for action in parser._actions:
        yield from (f"{command} {flag}" for flag in action.option_strings)
        if not action.option_strings:
            positions += 1
            yield f"{command} argument {positions}"
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                yield from _words(f"{command} {name}", inner)


def commands():
    parser, _ = import_module("auction_platform.cli").build_parser()
    found = set(_words("auction-platform", parser))
    for name, app in management.get_commands().items():
        if app.startswith("auction_platform.") or name in ("changepassword", "createsuperuser", "migrate"):
            parser = management.load_command_class(app, name).create_parser("auction-platform", name)
            found.update(_words(f"auction-platform {name}", parser))
    return sorted(found)


def tasks():
    registered = import_module("auction_platform.celery").app.tasks
    return {name: arguments(task.run) for name, task in registered.items() if not name.startswith("celery.")}


def tables():
    ours = (model for model in apps.get_models() if model.__module__.startswith("auction_platform."))
    return sorted(f"{model._meta.label} in {model._meta.db_table}" for model in ours)


def dotted_paths():
    """Those in the settings, which a site's own settings may have copied."""
    return sorted(set(re.findall(r'"(auction_platform\.[\w.]+)"', (PACKAGE / "settings.py").read_text())))


def scripts():
    return sorted(file.relative_to(PACKAGE.parent).as_posix() for file in PACKAGE.parent.glob("static/**/*.js"))


if __name__ == "__main__":
    django.setup()
    lists = (routes, commands, tasks, tables, dotted_paths, scripts, names)
    print(json.dumps({"modules": list(modules()), **{make.__name__: make() for make in lists}}, indent=1))
