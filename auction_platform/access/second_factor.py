"""An authenticator app (TOTP) and recovery codes, on django-otp's devices."""

import math
import re
import secrets

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django_otp.oath import TOTP
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from ..journal.encoding import sha256
from ..market.models import User
from .record import Event, record
from .sessions import end_sessions

RECOVERY_CODES = 10
RECOVERY_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another


def is_required(user: User) -> bool:
    return not settings.DEMO and (not user.is_trader or settings.TRADERS_NEED_SECOND_FACTOR)


def is_enrolled(user: User) -> bool:
    return bool(TOTPDevice.objects.filter(user=user).exists())


def recovery_codes_left(user: User) -> int:
    return int(StaticToken.objects.filter(device__user=user).count())


def check(user: User, typed: str) -> None:
    """Accept a code from the app or a recovery code, once. Each wrong one doubles the wait for the next."""
    code = _compact(typed)
    from_app = code.isdigit() and len(code) <= 8
    with transaction.atomic():
        device = (TOTPDevice if from_app else StaticDevice).objects.select_for_update().filter(user=user).first()
        allowed, refusal = device.verify_is_allowed() if device else (False, None)
        if allowed and device.verify_token(code if from_app else _stored(code)):
            if not from_app:
                record(Event.RECOVERED, user)
            return
    # Raised outside the transaction, which has counted the failure.
    if refusal:
        seconds = math.ceil((refusal["locked_until"] - timezone.now()).total_seconds())
        raise ValidationError(_("After a wrong code there is a wait. Try again in %(count)s s.") % {"count": seconds})
    raise ValidationError(_("This code is wrong, or has been used. Enter the next one."))


@transaction.atomic
def enrol(user: User, key: str, typed: str, *, replacing: bool) -> list[str]:
    """Keep the key once a code shows that the app has it. Returns the recovery codes."""
    _lock(user)
    if not replacing and is_enrolled(user):
        raise ValidationError(_("A second factor has been set up meanwhile. Sign in again."))
    app, code = TOTP(bytes.fromhex(key)), _compact(typed)
    if not (re.fullmatch(r"[0-9]{6}", code) and app.verify(int(code), tolerance=1)):
        raise ValidationError(_("This is not the code that the app should show now. Check the phone's clock."))
    TOTPDevice.objects.filter(user=user).delete()
    TOTPDevice.objects.create(user=user, name="app", key=key, last_t=app.t(), drift=app.drift)
    record(Event.ENROLLED, user)
    return _new_recovery_codes(user)


@transaction.atomic
def renew_recovery_codes(user: User) -> list[str]:
    _lock(user)
    record(Event.CODES_RENEWED, user)
    return _new_recovery_codes(user)


@transaction.atomic
def turn_off(user: User) -> None:
    if _remove(user):
        record(Event.TURNED_OFF, user)


@transaction.atomic
def reset(user: User, reason: str, *, by: User | None) -> bool:
    """For a lost second factor. False if there was none. `by` is None for the server's command line."""
    if removed := _remove(user):
        end_sessions(user)
        record(Event.RESET if by else Event.RESET_ON_SERVER, user, by=by, detail=reason)
    return removed


def _remove(user: User) -> bool:
    _lock(user)
    StaticDevice.objects.filter(user=user).delete()
    return bool(TOTPDevice.objects.filter(user=user).delete()[0])


def _new_recovery_codes(user: User) -> list[str]:
    StaticDevice.objects.filter(user=user).delete()
    device = StaticDevice.objects.create(user=user, name="recovery")
    codes = [
        "-".join("".join(secrets.choice(RECOVERY_LETTERS) for _letter in range(5)) for _half in range(2))
        for _code in range(RECOVERY_CODES)
    ]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=_stored(_compact(code))) for code in codes)
    return codes


def _lock(user: User) -> None:
    User.objects.select_for_update(no_key=True).get(pk=user.pk)


def _compact(typed: str) -> str:
    return re.sub(r"[\s-]", "", typed).lower()


def _stored(recovery_code: str) -> str:
    return sha256(recovery_code)[:16]  # all that django-otp's column holds
