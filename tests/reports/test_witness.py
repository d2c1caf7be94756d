"""The witness, over HTTP on loopback, against a site in this process whose clock and data the test controls."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from uuid import uuid4

import pytest
from django.db import transaction
from django.test import Client

from auction_platform.cli import main
from auction_platform.commands import witness as command
from auction_platform.journal.keys import rotate_signing_key
from auction_platform.reports.downloads import overseers_record
from auction_platform.reports.evidence import feed
from tests.call.support import open_call
from tests.reports.auctions import download
from tests.reports.test_forgeries import place, rebuilt
from tests.support.site import Process, clean_environment
from tests.support.waiting import wait_until


class Stop(KeyboardInterrupt):
    """Ctrl-C."""


class Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        trouble = self.server.troubles.pop(0) if self.server.troubles and "journal" in self.path else None
        if trouble == "hang up":
            return
        if trouble:
            status, body = trouble
        else:
            answer = Client().get(self.path, headers={"Authorization": self.headers.get("Authorization", "")})
            status, body = answer.status_code, answer.content
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *words):
        pass


@pytest.fixture
def witness(world, tmp_path, monkeypatch, capsys):
    """Runs the command until it exits, or has caught up and is interrupted. The site answers in the test's thread."""
    server = HTTPServer(("127.0.0.1", 0), Relay)
    server.timeout = 0.01
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def sleep(seconds):
        if seconds == command.POLL_SECONDS and not server.troubles:
            raise Stop

    monkeypatch.setattr(command, "sleep", sleep)

    def run(auction, *words, who="regulator", troubles=(), url=None):
        server.troubles = list(troubles)
        monkeypatch.setenv("AUCTION_TOKEN", world.tokens.get(who, who))
        address = url or f"http://127.0.0.1:{server.server_port}/"
        arguments = [address, "--auction", str(getattr(auction, "id", auction)), "--out", str(run.file), *words]
        monkeypatch.setattr(sys, "argv", ["auction-platform", "witness", *arguments])
        capsys.readouterr()
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(main)
            while not running.done():
                server.handle_request()
        return running.result(), "".join(capsys.readouterr())

    run.file = tmp_path / "copy.jsonl"
    with server:
        yield run


def followed_to_the_end(world, witness):
    run = world.open()
    run.bid("S1", 0, {"58.37": 40})
    assert witness(run)[0] == 130
    assert b"58.37" not in witness.file.read_bytes()
    code, output = witness(run.until("finished"))
    assert (code, "The auction has ended" in output) == (0, True), output
    return run


def test_it_goes_on_after_a_restart_and_agrees_with_the_dossier(world, witness, verify, monkeypatch):
    monkeypatch.setattr(feed, "ENTRIES_AT_ONCE", 4)
    run = followed_to_the_end(world, witness)
    seen = len(run.journal())
    code, output = verify(download(run, "report.zip"), witness=witness.file)
    assert (code, f"it saw the first {seen} entries just as" in output, "ATTENTION" in output) == (0, True, False)


def test_it_exposes_a_host_that_ran_the_auction_twice(world, witness, verify):
    run = world.open()
    run.bid("S1", 0, {"58.00": 40})
    with transaction.atomic():
        run.bid("S2", 0, {"59.00": 40})
        assert witness(run.until("finished"))[0] == 0
        transaction.set_rollback(True)
    code, output = witness(run)
    assert (code, "HISTORY CHANGED" in output, "and now has" in output) == (1, True, True), output
    alarmed = witness.file.read_bytes()
    witness.file.write_bytes(b"".join(alarmed.splitlines(keepends=True)[:-1]))

    world.clock.move_to(run.row.phase_started_at.timestamp() + 1)
    run.bid("S2", 0, {"59.50": 40})
    second = download(run.until("finished"), "report.zip")
    assert verify(second)[0] == 0
    code, output = verify(second, witness=witness.file)
    assert (code, "the site has two histories" in output.splitlines()[-1]) == (1, True), output
    code, output = witness(run)
    assert (code, "had the hash" in output) == (1, True), output
    witness.file.write_bytes(alarmed)
    assert "the witness saw history change" in verify(second, witness=witness.file)[1]
    assert witness(run)[0] == 1


def test_verify_says_what_the_witness_saw_late_or_not_at_all(world, witness, verify):
    run = world.open()
    witness(run)
    early = download(run, "report.zip")
    dossier = download(run.until("finished"), "report.zip")
    code, output = verify(dossier, witness=witness.file)
    assert (code, "The witness did not see entries" in output) == (0, True)
    world.clock.shift(3600)
    witness(run)
    code, output = verify(dossier, witness=witness.file)
    assert (code, "The witness cannot say that they were made then" in output) == (0, True)
    code, output = verify(early, witness=witness.file)
    assert (code, "more entries, made after this dossier" in output) == (0, True)

    def cut_off(entries):
        del entries[place(entries, "downloaded", 0) :]

    code, output = verify(rebuilt(run, cut_off), witness=witness.file)
    assert (code, "the dossier's end is cut off" in output) == (1, True), output
    code, output = verify(download(world.open(), "report.zip"), witness=witness.file)
    assert (code, "followed another auction" in output) == (1, True)


def test_it_survives_a_lost_connection_a_torn_line_and_a_new_key(world, witness, verify):
    run = world.open()
    witness(run)
    witness.file.write_bytes(witness.file.read_bytes()[:-50])
    assert "line 2 is cut short" in verify(download(run, "report.zip"), witness=witness.file)[1]
    rotate_signing_key()
    unsigned = json.dumps({"extract": {"type": "extract", "after": 0}, "entries": []}).encode()
    troubles = ["hang up", (502, b"<html>"), (404, b"<html>"), (200, b"<html>"), (200, unsigned), None]
    code, output = witness(run.until("finished"), troubles=troubles)
    assert code == 0, output
    for words in ("was cut short", "The connection is lost", "The connection is back", "another key"):
        assert output.count(words) == 1, output
    assert verify(download(run, "report.zip"), witness=witness.file)[0] == 0


def test_bad_input_gets_one_line_and_exit_2(world, witness, tmp_path):
    run = world.open()
    for (code, output), words in (
        (witness(run, who="guessed"), "unknown, expired or revoked"),
        (witness(run, who=""), "set AUCTION_TOKEN"),
        (witness(run, who="operator"), "not a regulator's"),
        (witness(run, who="S1"), "not a regulator's"),
        (witness(uuid4()), "knows no auction"),
        (witness(run, url="auctions.example"), "is not a site's address"),
        (witness(run, troubles=["hang up"]), "does not answer as an auction site"),
        (witness(run, "--key", str(tmp_path / "no folder" / "key")), "No such file"),
    ):
        assert (code, words in output, len(output.splitlines())) == (2, True, 1), output
    assert not witness.file.exists()


def test_a_damaged_or_foreign_file_is_refused_and_left_as_it_is(world, witness, verify, tmp_path):
    run = followed_to_the_end(world, witness)
    whole, dossier = witness.file.read_bytes(), download(run, "report.zip")
    heading, first, second = whole.splitlines(keepends=True)
    for damaged, words in (
        (b"PK\3\4\xff", "line 1"),
        (heading + second, "line 2: a line before it has been dropped"),
        (heading + first.replace(b'"seen_at":"2', b'"seen_at":"1') + second, "line 2: the sighting does not match"),
        (whole + b"notes", "line 4"),
        (whole + b"[]\n", "line 4"),
    ):
        witness.file.write_bytes(damaged)
        for code, output in (witness(run), verify(dossier, witness=witness.file)):
            assert (code, words in output, len(output.splitlines())) == (2, True, 1), output
        assert witness.file.read_bytes() == damaged
    witness.file.write_bytes(whole)
    assert "the copy of another auction" in witness(world.open())[1]
    assert "lost.key: No such file" in witness(run, "--key", str(tmp_path / "lost.key"))[1]


def test_the_feed_never_shows_what_a_dossier_withholds(world, monkeypatch):
    run, call = world.open(), open_call(world, book="closed", notice="A sample notice")
    call.send("S1", "buy", 5, "50.00")
    run.bid("S1", 40)
    run.bid("S2", 40)
    run.bid("S2", 0, {"55.00": 40}, round=2)
    run.until("submission", 2).bid("S1", 40)
    for auction in (run, call):
        withheld = {entry.sequence for entry in overseers_record(auction.row).entries if entry.withheld}
        assert withheld
        for after in range(len(auction.journal())):
            page = world.api("regulator", "GET", f"auctions/{auction.id}/journal/?after={after}").json()
            for line in page["entries"]:
                assert line["sequence"] not in withheld or (line["content"], line["salt"]) == (None, None)
    assert world.api("regulator", "GET", f"auctions/{run.id}/journal/?after=x").status_code == 400


def test_the_control_room_says_whether_a_witness_follows(world, witness):
    for run, panel in ((world.open(), "control-panel"), (open_call(world), "call-panel")):
        witness.file.unlink(missing_ok=True)
        assert "No witness is following" in run.page("operator", panel).text
        length = len(run.journal())
        witness(run)
        world.beat()
        assert "The regulator's witness is following" in run.page("operator", panel).text
        assert (len(run.journal()), "witness" in json.dumps(run.view("S1"))) == (length, False)
        run.wait(5)
        assert run.view("operator")["witness_follows"] is False


@pytest.mark.full
def test_a_real_witness_that_is_killed_goes_on_from_its_file(site, tmp_path, verify):
    run, copy = site.announce(seconds=(0, 600, 0, 0, 0, 0)), tmp_path / "copy.jsonl"
    words = [sys.executable, "-m", "auction_platform", "witness", site.url, "--auction", run.id, "--out", copy]
    variables = clean_environment(AUCTION_TOKEN=site.account("regulator")["token"], no_proxy="127.0.0.1")
    process = Process(words, variables, tmp_path / "witness.log", ready=["Following auction"])
    try:
        run.until("submission")
        run.bid("S1", 40)
        wait_until(lambda: "1 bid" in process.output and run.view()["witness_follows"], lambda: process.output, 60)
        second = subprocess.run(words, env=variables, capture_output=True, text=True, timeout=120)
        assert (second.returncode, "another witness is writing" in second.stderr) == (2, True)
        process.kill()
        assert run.bid("S2", 40).status_code == 201
        process.start()
        run.post("operator", "cancel", {"reason": "A sample"})
        assert process.process.wait(60) == 0, process.output
    finally:
        process.kill()
    assert verify(site.api("regulator", "GET", f"auctions/{run.id}/report.zip").content, witness=copy)[0] == 0
