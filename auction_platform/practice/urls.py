from django.urls import path

from . import pages

urlpatterns = [
    path("practice/", pages.set_up, name="set-up-practice"),
    path("practice/<uuid:id>/start/", pages.start, name="start-practice"),
    path("practice/<uuid:id>/resume/", pages.resume, name="resume-practice"),
    path("practice/<uuid:id>/erase/", pages.erase, name="erase-practice"),
]
