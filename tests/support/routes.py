"""Every route of the site, and an address for each."""

import re

from django.urls import URLResolver, get_resolver


def all_routes(patterns=None, prefix="", namespace=""):
    """Each route's name, or None, with its pattern."""
    for one in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(one, URLResolver):
            inner = f"{namespace}{one.namespace}:" if one.namespace else namespace
            yield from all_routes(one.url_patterns, prefix + str(one.pattern), inner)
        else:
            yield one.name and namespace + one.name, f"/{prefix}{one.pattern}"


def address(pattern, **values):
    """None if the pattern needs a value that is not given."""
    try:
        return re.sub(
            r"\^\(\?P<(\w+)>.*?\)|<\w+:(\w+)>", lambda found: str(values[found[1] or found[2]]), pattern
        ).removesuffix("$")
    except KeyError:
        return None


def readable(world, who, without=(), **values):
    """Every GET that these values can fill in, as this person's browser gets it."""
    browser = world.browser(who)
    for name, pattern in all_routes():
        if not pattern.startswith(without) and (path := address(pattern, **values)):
            yield name, browser.get(path)
