"""Spreadsheets of sample members, and how an operator sends one."""

import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

HEADER = "Member;Name;Last-resort supplier (CUR);Telephone;Trading account;Settlement;Username;E-mail;Role"


def nine_sellers():
    rows = [HEADER, "CUR;Sample last-resort supplier;yes;+351 210 000 100;CUR-1;physical;cur;cur@example.org;"]
    for number in range(1, 10):
        seller = f"S{number};Sample seller {number};;+351 210 000 10{number};S{number}-1;financial"
        rows.append(f"{seller};s{number};s{number}@example.org;trader")
    rows.append(";;;;;;regulator;regulator@example.org;regulator")
    return "\n".join(rows).encode()


def preview(world, content):
    upload = SimpleUploadedFile("members.csv", content)
    return world.browser("operator").post(reverse("admin:import"), {"file": upload})


def confirm(world, shown):
    assert shown.status_code == 200, shown.context["faults"]
    hidden = dict(re.findall(r'name="(content|seen)" value="([^"]*)"', shown.text))
    return world.browser("operator").post(reverse("admin:import"), hidden)
