"""What an operator asks for in the console, and how a second person answers."""

import re

from django.urls import resolve, reverse

from auction_platform.access.models import Approval
from auction_platform.market.models import User
from tests.support.access import follow_link, shown


def pk_of(username):
    return User.objects.get(username=username).pk


def add_user(world, username="new", member="S1", by="operator", **fields):
    role = {"role": "trader", "member": world.users[member].member_id} if member else {}
    data = {"username": username, "language": "en", **role, **fields}
    return world.browser(by).post(reverse("admin:market_user_add"), data)


def edit_user(world, username, by="operator", **changes):
    user = User.objects.get(username=username)
    fields = {"email": user.email, "language": user.language, "is_active": user.is_active, "view_only": user.view_only}
    data = {name: value for name, value in {**fields, **changes}.items() if value}
    return world.browser(by).post(reverse("admin:market_user_change", args=[user.pk]), data)


def new_link(world, username, by="operator"):
    return world.browser(by).post(reverse("admin:market_user_link", args=[pk_of(username)]))


def reset_second_factor(world, username, by="operator", **fields):
    page = reverse("admin:market_user_reset", args=[pk_of(username)])
    return world.browser(by).post(page, {"reason": "She rang", **fields})


def set_standing(world, code, good, by="operator"):
    member = world.users[code].member
    data = {"name": member.name, "took_part_before": "on", "accounts-TOTAL_FORMS": 0, "accounts-INITIAL_FORMS": 0}
    if good:
        data["in_good_standing"] = "on"
    return world.browser(by).post(reverse("admin:market_member_change", args=[member.pk]), data)


def take_over(world, username, page):
    """Follow the link on the page, so that world.browser(username) is whoever did."""
    assert follow_link(shown(page, "link"))[1].status_code == 302
    world.users[username] = User.objects.get(username=username)


def request_behind(answer):
    """The request to which a form has led."""
    assert answer.status_code == 302, answer.status_code
    return Approval.objects.get(pk=resolve(answer.url).kwargs["approval"])


def answer(world, who, approval, how="approve"):
    return world.browser(who).post(reverse(how, args=[approval.pk]))


def has_a_link(text):
    return bool(re.search(r"/password/\w+/\w+-\w+/", text))
