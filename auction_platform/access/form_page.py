"""A page with one short form."""

from typing import Any

from django.utils.functional import Promise
from django.views.generic import FormView

Words = str | Promise


class FormPage(FormView):
    template_name = "access/form_page.html"
    http_method_names = ["get", "head", "post"]
    title: Words
    button: Words
    explanation: Words = ""
    way_back: Any = ""  # an address, lazy or not
