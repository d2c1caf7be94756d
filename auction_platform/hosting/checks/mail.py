"""Whether the operators would hear that an auction has suspended itself. No mail is sent."""

from django.conf import settings
from django.core.mail import get_connection
from django.core.mail.backends.smtp import EmailBackend
from django.utils.translation import gettext_lazy as _

from ...market.models import Role, User
from ..findings import Findings, good, unfit, warning

WAIT_SECONDS = 5


def mail() -> Findings:
    if not settings.SENDS_MAIL or not settings.EMAIL_BACKEND.startswith(EmailBackend.__module__):
        text = _("No mail is sent, so nobody is written to when an auction suspends itself.")
        yield warning(text, _("Set EMAIL_URL to a mail server."))
        return
    try:
        with get_connection(timeout=WAIT_SECONDS):
            pass
    except OSError as error:
        remedy = _("Check that it runs, and check EMAIL_URL.")
        yield unfit(_("The mail server does not let the site in."), remedy, cause=error)
        return
    if User.objects.filter(role=Role.OPERATOR, is_active=True).exclude(email="").exists():
        yield good(_("The mail server lets the site in."))
    else:
        yield warning(_("No operator has an e-mail address."), _("Enter one in the console."))
