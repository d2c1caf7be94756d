"""One page for the site's identity, its fees and its calendar."""

import io
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.models import CHANGE, LogEntry
from django.contrib.admin.utils import construct_change_message
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from PIL import Image, ImageOps

from ..models import ChangedHours, Closure, Fees, SiteIdentity

LOGO_FORMATS = ("PNG", "JPEG", "WEBP", "GIF")
LOGO_SIZE = (240, 48)  # twice what the header shows
MAX_LOGO_PIXELS = 4000 * 4000


def small_png(upload: UploadedFile) -> bytes:
    """Drawn anew, so that nothing but its pixels is kept."""
    too_large = forms.ValidationError(_("This picture has more than 16 million pixels. Save a smaller copy."))
    content = io.BytesIO()
    try:
        picture = Image.open(upload, formats=LOGO_FORMATS)
        if picture.width * picture.height > MAX_LOGO_PIXELS:
            raise too_large
        pixels = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError):
        cause = _("“%(name)s” is damaged, or is not a PNG, JPEG, WebP or GIF picture. Save it as PNG.")
        raise forms.ValidationError(cause, params={"name": upload.name}) from None
    pixels.thumbnail(LOGO_SIZE)
    pixels.info.clear()
    pixels.save(content, "PNG", optimize=True)
    return content.getvalue()


class IdentityForm(forms.ModelForm):
    new_logo = forms.FileField(
        label=_("Logo"),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/gif"}),
        help_text=_("PNG, JPEG, WebP or GIF, under 1 MB. It stands on a dark ground."),
    )
    remove_logo = forms.BooleanField(label=_("Remove the logo"), required=False)

    class Meta:
        model = SiteIdentity
        fields = ("name", "telephone", "email")

    def clean_new_logo(self) -> bytes:
        if upload := self.cleaned_data["new_logo"]:
            return small_png(upload)
        return b""

    def save(self, commit: bool = True) -> Any:
        if self.cleaned_data["new_logo"] or self.cleaned_data["remove_logo"]:
            self.instance.logo = self.cleaned_data["new_logo"]
        return super().save(commit)


class Settings(View):
    def get(self, request: HttpRequest) -> HttpResponse:
        return self._show(*self._forms())

    def post(self, request: HttpRequest) -> HttpResponse:
        sent = self._forms(request.POST, request.FILES)
        if not all(form.is_valid() for form in sent):
            return self._show(*sent, status=400)
        with transaction.atomic():
            for form in sent:
                if form.has_changed():
                    changes = construct_change_message(form, [], add=False)
                    LogEntry.objects.log_actions(request.user.pk or 0, [form.save()], CHANGE, changes)
        messages.success(request, gettext("The settings are saved."))
        return redirect("admin:index")

    def _forms(self, data: Any = None, files: Any = None) -> tuple[forms.ModelForm, forms.ModelForm]:
        fees = Fees.current()
        fees_form = admin.site.get_model_admin(Fees).get_form(self.request, fees, change=True)
        identity_form = IdentityForm(data, files, instance=SiteIdentity.current(), label_suffix="")
        return identity_form, fees_form(data, instance=fees, label_suffix="")

    def _show(self, identity_form: forms.ModelForm, fees_form: forms.ModelForm, status: int = 200) -> HttpResponse:
        context = {
            "identity_form": identity_form,
            "fees_form": fees_form,
            "closures": Closure.objects.all(),
            "changed_hours": ChangedHours.objects.all(),
        }
        return render(self.request, "admin/settings.html", context, status=status)
