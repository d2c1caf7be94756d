import pytest

from auction_platform.auctions import alerts
from auction_platform.auctions.models import Auction
from tests.support.mail_server import MailServer
from tests.support.waiting import wait_until


@pytest.mark.parametrize("bad_address", ["gone@example.org", "two@signs@example.org", "line\nbreak@example.org"])
def test_one_bad_address_does_not_stop_the_other_mails(world, settings, caplog, bad_address):
    for name, address in (("a", "first@example.org"), ("b", bad_address), ("c", "last@example.org")):
        world.add_user(name, role="operator", email=address)
    run = world.open()
    run.post("operator", "suspend", {"reason": "A sample"})
    with MailServer(refused=["gone@example.org"]) as server:
        settings.SENDS_MAIL, settings.EMAIL_BACKEND = True, "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        alerts.mail_operators(Auction.objects.get(pk=run.id))
        wait_until(lambda: len(server.delivered_to) == 2, "both good addresses", timeout=20)
    assert sorted(server.delivered_to) == ["first@example.org", "last@example.org"]
    wait_until(lambda: "The operator b could not be mailed" in caplog.text, "the log line")
