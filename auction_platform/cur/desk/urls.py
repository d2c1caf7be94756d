from django.urls import path

from . import file_api, pages, plan_api

urlpatterns = [
    path("guide/", pages.guide, name="bidder-guide"),
    path("auctions/<uuid:id>/bid-template.xlsx", pages.bid_template, name="bid-template"),
    path("api/v1/bid-files/", file_api.BidFiles.as_view(), name="api-bid-files"),
    path("api/v1/auctions/<uuid:id>/plans/", plan_api.Plans.as_view(), name="api-plans"),
    path("api/v1/auctions/<uuid:id>/proposals/", plan_api.Proposals.as_view(), name="api-proposals"),
]
