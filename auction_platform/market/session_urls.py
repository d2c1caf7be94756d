from django.urls import path

from . import session_api, session_pages

urlpatterns = [
    path("calendar/", session_pages.calendar_page, name="calendar"),
    path("api/v1/contracts/<str:code>/", session_api.OneContract.as_view(), name="api-contract"),
    path("api/v1/trading-session/", session_api.TradingSession.as_view(), name="api-trading-session"),
]
