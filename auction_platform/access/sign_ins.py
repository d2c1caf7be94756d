"""Each sign-in is noted for the user's member to see."""

from django.db import transaction
from django.dispatch import Signal
from django.http import HttpRequest

from ..market.models import User
from .models import SignIn
from .sessions import SIGN_IN_KEY
from .throttling import client_address

# Sent with sign_in, inside the transaction that notes it.
sign_in_noted = Signal()


@transaction.atomic
def note_sign_in(request: HttpRequest, user: User) -> None:
    browser = "".join(filter(str.isprintable, request.headers.get("User-Agent", "")))[:200]
    sign_in = SignIn.objects.create(user=user, address=client_address(request), browser=browser)
    request.session[SIGN_IN_KEY] = sign_in.pk
    sign_in_noted.send(SignIn, sign_in=sign_in)
