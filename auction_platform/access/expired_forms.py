"""A form that is sent from an old tab, or after its sign-in has ended. What was typed is kept, and offered again."""

from http import HTTPStatus
from urllib.parse import parse_qs, urlsplit

from django.conf import settings
from django.contrib import auth
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from .authentication import signed_in
from .headers import Handler
from .language import choose_language
from .page_user import is_for_another

CSRF_FIELD = "csrfmiddlewaretoken"


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in renews the CSRF token, so every tab that was already open holds an old one."""
    # Django checks where a request came from before its token, and names what failed first.
    is_from_this_site = reason.startswith(("CSRF token", "CSRF cookie"))
    if not is_from_this_site or request.method != "POST" or CSRF_FIELD not in request.POST:
        return render(request, "403_csrf.html", status=403)
    if request.path == reverse("sign-out"):
        auth.logout(request)
        return redirect(settings.LOGOUT_REDIRECT_URL)
    if request.path == reverse("choose-language"):
        return choose_language(request)
    return _offer_again(request, needs_sign_in=False)


def keep_what_was_typed(get_response: Handler) -> Handler:
    """A redirection to the sign-in page would drop the form. A dialog keeps its own."""

    def middleware(request: HttpRequest) -> HttpResponse:
        in_dialog = "X-Dialog" in request.headers
        # A dialog takes the browser's newest token, which must not let it act for whoever has signed in since.
        if in_dialog and request.user.is_authenticated and is_for_another(request, signed_in(request)):
            return HttpResponse(status=HTTPStatus.PRECONDITION_FAILED)
        response = get_response(request)
        if request.method != "POST" or in_dialog or not _asks_to_sign_in(request, response):
            return response
        if request.user.is_authenticated or CSRF_FIELD not in request.POST:
            return response
        return _offer_again(request, needs_sign_in=True)

    return middleware


def _asks_to_sign_in(request: HttpRequest, response: HttpResponse) -> bool:
    if response.status_code != 302:
        return False
    target = urlsplit(response["Location"])
    comes_back = parse_qs(target.query).get("next") == [request.get_full_path()]
    return comes_back and target.path in (reverse("sign-in"), reverse("admin:login"))


def _offer_again(request: HttpRequest, *, needs_sign_in: bool) -> HttpResponse:
    """Nothing is stored, and nothing is done until the person has seen in whose name it would be."""
    sent = [(name, value) for name, values in request.POST.lists() for value in values if name != CSRF_FIELD]
    kept = [(name, value) for name, value in sent if not _is_secret(request, name)]
    context = {"fields": kept, "asks_for_secret": len(kept) < len(sent), "needs_sign_in": needs_sign_in}
    return render(request, "access/expired_form.html", context, status=403)


def _is_secret(request: HttpRequest, field: str) -> bool:
    """In the console, a code is a member's and not a second factor's."""
    return "password" in field or (field == "code" and not request.path.startswith(reverse("admin:index")))
