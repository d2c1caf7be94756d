"""The real settings, read from the environment, and what `serve` starts with."""

import json
import runpy
import stat

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from auction_platform import environment
from auction_platform import settings as real_settings
from auction_platform.data_folder import DataFolder
from tests.support.site import run_command

READERS = {
    "SITE_URL": environment.site_url,
    "DATABASE_URL": environment.database,
    "REDIS_URL": environment.redis_url,
    "EMAIL_URL": environment.mail,
}
HTTPS = "https://auctions.example.org"


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("SITE_URL", "auctions.example.org"),
        ("SITE_URL", "https://"),
        ("SITE_URL", "https://[::1"),
        ("SITE_URL", "https://example.org/auctions"),
        ("SITE_URL", "https://me:hidden@example.org"),
        ("SITE_URL", "https://example org"),
        ("DATABASE_URL", "mysql://me:hidden@db/name"),
        ("DATABASE_URL", "postgres://me:hidden@db"),
        ("DATABASE_URL", "postgres://me:hidden/name"),
        ("DATABASE_URL", "sqlite://:memory:"),
        ("REDIS_URL", "localhost:6379"),
        ("REDIS_URL", "redis://:hidden@cache:99999"),
        ("REDIS_URL", "redis://cache/first"),
        ("EMAIL_URL", "mail.example.org"),
        ("EMAIL_URL", "smtp://me:hidden"),
        ("EMAIL_URL", "filemail://"),
    ],
)
def test_a_malformed_url_is_named_without_its_password(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ImproperlyConfigured, match=f"^{variable} ") as refusal:
        READERS[variable]()
    assert "hidden" not in str(refusal.value)


@pytest.mark.parametrize(
    ("given", "origin"), [("HTTPS://Auctions.Example.org:443/", HTTPS), ("http://[::1]:8000", "http://[::1]:8000")]
)
def test_the_sites_address_is_spelled_as_browsers_spell_it(monkeypatch, given, origin):
    monkeypatch.setenv("SITE_URL", given)
    assert environment.site_url() == origin


@pytest.mark.parametrize("variable", ["DATABASE_URL", "TRADER_SECOND_FACTOR"])
def test_a_bad_variable_stops_the_command_with_one_line(tmp_path, variable):
    stopped = run_command("serve", "--port", 0, "--data-dir", tmp_path, **{variable: "nonsense"})
    (line,) = stopped.stderr.splitlines()
    assert (stopped.returncode, line.split()[1]) == (2, variable)


def test_the_documented_set_up_passes_the_deployment_check(tmp_path):
    checked = run_command("check", "--deploy", "--fail-level", "WARNING", "--data-dir", tmp_path, SITE_URL=HTTPS)
    assert (checked.returncode, checked.stderr) == (0, "")
    assert "no issues (0 silenced)" in checked.stdout


def test_serve_makes_its_own_secrets_hashes_with_argon2_and_sets_secure_cookies(new_site):
    new_site.variables["SITE_URL"] = HTTPS
    web = new_site.web("serve")
    assert "createsuperuser" in web.output
    for secret in ("secret-key", "signing-key.pem"):
        assert stat.S_IMODE((new_site.data / secret).stat().st_mode) == 0o600
    password = "a sample password"
    made = new_site.command(
        "createsuperuser",
        "--no-input",
        "--username",
        "first",
        "--email",
        "first@example.org",
        DJANGO_SUPERUSER_PASSWORD=password,
    )
    assert made.returncode == 0, made.stderr
    (only_user,) = json.loads(new_site.command("dumpdata", "market.user").stdout)
    assert only_user["fields"]["password"].startswith("argon2$argon2id$")

    with requests.Session() as session:
        session.trust_env = False
        assert session.get(f"{web.url}/sign-in/", allow_redirects=False, timeout=60).status_code == 301
        proxy = {"Host": "auctions.example.org", "X-Forwarded-Proto": "https", "Origin": HTTPS}
        page = session.get(f"{web.url}/sign-in/", headers=proxy, allow_redirects=False, timeout=60)
        token = page.cookies["csrftoken"]
        form = {"username": "first", "password": password, "csrfmiddlewaretoken": token}
        headers = {**proxy, "Cookie": f"csrftoken={token}"}
        answer = session.post(f"{web.url}/sign-in/", form, headers=headers, allow_redirects=False, timeout=60)
    assert answer.headers["Location"] == "/sign-in/second-factor/"
    assert "max-age=31536000" in answer.headers["Strict-Transport-Security"]
    cookies = {cookie.name: cookie for cookie in (*page.cookies, *answer.cookies)}
    assert cookies["csrftoken"].secure
    assert cookies["sessionid"].secure
    assert cookies["sessionid"].has_nonstandard_attr("HttpOnly")


def test_no_two_sites_share_a_secret(tmp_path):
    folders = [DataFolder(tmp_path / name) for name in "ab"]
    for folder in folders:
        folder.prepare()
    assert folders[0].read_secret() != folders[1].read_secret()


def test_serve_refuses_a_demos_folder(site):
    refused = site.command("serve", "--port", 0)
    assert refused.returncode == 2
    assert "demo's data folder" in refused.stderr


def test_the_optional_variables_reach_their_settings(monkeypatch):
    for variable, value in {
        "TRADER_SECOND_FACTOR": "required",
        "LOG_FORMAT": "json",
        "EMAIL_URL": "smtp+tls://mail:587",
    }.items():
        monkeypatch.setenv(variable, value)
    read = runpy.run_path(real_settings.__file__, run_name="auction_platform.fresh_settings")
    assert read["TRADERS_NEED_SECOND_FACTOR"]
    assert (read["SENDS_MAIL"], read["EMAIL_HOST"], read["EMAIL_USE_TLS"]) == (True, "mail", True)
    logs = read["LOGGING"]
    assert logs["formatters"][logs["handlers"]["stderr"]["formatter"]]["()"].endswith("JsonFormatter")
    assert logs["loggers"]["auction_platform"]["level"] == "INFO"
