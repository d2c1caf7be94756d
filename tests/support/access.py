"""Signing in through the real pages, inside the test's process."""

import re
import time
from base64 import b32decode
from html import unescape

from django.test import Client
from django_otp.oath import hotp

from tests.support.world import PASSWORD

NEW_PASSWORD = "another sample password"


def give_password(username, password=PASSWORD, client=None, then="/", **meta):
    client = client or Client()
    return client, client.post("/sign-in/", {"username": username, "password": password, "next": then}, **meta)


def is_signed_in(client):
    return client.get("/api/v1/auctions/").status_code == 200


def shown(page, element_id):
    return unescape(re.search(rf'id="{element_id}">(.*?)</(code|ul)>', page.text)[1])


def offered_key(page):
    return b32decode(shown(page, "secret").replace(" ", ""))


def code_now(key, steps_ahead=0):
    return f"{hotp(key, int(time.time()) // 30 + steps_ahead):06}"


def wrong_code(key):
    right = {code_now(key, ahead) for ahead in (-1, 0, 1)}
    return next(code for digit in "0123" if (code := digit * 6) not in right)


def recovery_codes(page):
    return re.findall(r"<li>(.*?)</li>", shown(page, "recovery-codes"))


def enrol(world, username):
    """On the way in. Returns the signed-in browser, the app's key and the recovery codes, a code later."""
    client, answer = give_password(username)
    key = offered_key(client.get(answer.url))
    codes = recovery_codes(client.post(answer.url, {"code": code_now(key)}))
    world.clock.shift(30)
    return client, key, codes


def follow_link(link, password=NEW_PASSWORD):
    client = Client()
    opened = client.get(link)
    if opened.status_code != 302:
        return client, opened
    return client, client.post(opened.url, {"new_password1": password, "new_password2": password})
