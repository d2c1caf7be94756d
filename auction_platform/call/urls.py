from django.urls import include, path

from . import api
from .pages import following, interventions, submissions

pages = [
    path("panel/", following.control_panel, name="call-panel"),
    path("postpone/", interventions.PostponeCall.as_view(), name="call-postpone"),
    path("extend/", interventions.ExtendCall.as_view(), name="call-extend"),
    path("validate/", interventions.Validate.as_view(), name="call-validate"),
    path("account/", interventions.ChooseAccount.as_view(), name="call-account"),
]
routes = [
    path("orders/", api.Orders.as_view(), name="api-orders"),
    path("orders/<uuid:order>/change/", api.ChangeOrder.as_view(), name="api-change-order"),
    path("orders/<uuid:order>/withdraw/", api.WithdrawOrder.as_view(), name="api-withdraw-order"),
    path("orders/<uuid:instruction>/receipt.json", api.Receipt.as_view(), name="api-order-receipt"),
]
urlpatterns = [
    path("auctions/<uuid:id>/call/", include(pages)),
    path("blocks-and-deals/", submissions.overview, name="blocks-and-deals"),
    path("block-requests/new/", submissions.new_request, name="new-block-request"),
    path("block-requests/<uuid:id>/", submissions.one_request, name="block-request"),
    path("bilateral-deals/new/", submissions.new_deal, name="new-deal"),
    path("bilateral-deals/<uuid:id>/", submissions.decide_deal, name="decide-deal"),
    path("api/v1/auctions/<uuid:id>/", include(routes)),
    path("api/v1/block-requests/", api.BlockRequests.as_view(), name="api-block-requests"),
    path("api/v1/block-requests/<uuid:id>/", api.OneBlockRequest.as_view(), name="api-block-request"),
    path("api/v1/market-prices/<str:code>/", api.MarketPrices.as_view(), name="api-market-prices"),
]
