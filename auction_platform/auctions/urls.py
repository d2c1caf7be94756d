from django.urls import include, path

from . import api, approval_api, interventions, pages, receipts_api

approvals = [
    path("", approval_api.WaitingRequests.as_view(), name="api-approvals"),
    path("<uuid:approval>/approve/", approval_api.Approve.as_view(), name="api-approve"),
    path("<uuid:approval>/decline/", approval_api.Decline.as_view(), name="api-decline"),
]
urlpatterns = [
    path("", pages.front_page, name="front-page"),
    path("auctions/<uuid:id>/", pages.auction_page, name="auction"),
    path("auctions/<uuid:id>/announce/", interventions.Announce.as_view(), name="announce"),
    path("auctions/<uuid:id>/suspend/", interventions.Suspend.as_view(), name="suspend"),
    path("auctions/<uuid:id>/resume/", interventions.Resume.as_view(), name="resume"),
    path("auctions/<uuid:id>/extend/", interventions.Extend.as_view(), name="extend"),
    path("auctions/<uuid:id>/cancel/", interventions.Cancel.as_view(), name="cancel"),
    path("auctions/<uuid:id>/message/", interventions.SendMessage.as_view(), name="send-message"),
    path(
        "auctions/<uuid:id>/message/<int:message>/", interventions.MessageDealtWith.as_view(), name="put-message-aside"
    ),
    path("api/v1/auctions/", api.Auctions.as_view(), name="api-auctions"),
    path("api/v1/auctions/<uuid:id>/", api.OneAuction.as_view(), name="api-auction"),
    path("api/v1/auctions/<uuid:id>/announce/", api.Announce.as_view(), name="api-announce"),
    path("api/v1/auctions/<uuid:id>/suspend/", api.Suspend.as_view(), name="api-suspend"),
    path("api/v1/auctions/<uuid:id>/resume/", api.Resume.as_view(), name="api-resume"),
    path("api/v1/auctions/<uuid:id>/extend/", api.Extend.as_view(), name="api-extend"),
    path("api/v1/auctions/<uuid:id>/validate/", api.Validate.as_view(), name="api-validate"),
    path("api/v1/auctions/<uuid:id>/receipts/", receipts_api.HandInReceipts.as_view(), name="api-hand-in-receipts"),
    path("api/v1/auctions/<uuid:id>/cancel/", api.Cancel.as_view(), name="api-cancel"),
    path("api/v1/auctions/<uuid:id>/approvals/", include(approvals)),
]
