from django.urls import include, path

from . import api
from .pages import admission, following, supervision

pages = [
    path("notice/", following.notice, name="notice"),
    path("panel/", following.control_panel, name="control-panel"),
    path("apply/", admission.Apply.as_view(), name="apply"),
    path("declare/", admission.Declare.as_view(), name="declare"),
    path("applications/enter/", admission.EnterApplication.as_view(), name="enter-application"),
    path("applications/<uuid:application>/", admission.DecideApplication.as_view(), name="decide-application"),
    path("quantities/enter/", admission.EnterQuantity.as_view(), name="enter-quantity"),
    path("quantities/correct/", admission.CorrectQuantity.as_view(), name="correct-quantity"),
    path("quantities/<int:declaration>/", admission.DecideQuantity.as_view(), name="decide-quantity"),
    path("closing-prices/enter/", supervision.EnterClosingPrices.as_view(), name="enter-closing-prices"),
    path("closing-prices/correct/", supervision.CorrectClosingPrices.as_view(), name="correct-closing-prices"),
    path("confirm/", supervision.Confirm.as_view(), name="confirm"),
    path("result/validate/", supervision.ValidateResult.as_view(), name="validate-result"),
    path("result/refuse/", supervision.RefuseResult.as_view(), name="refuse-result"),
    path("cancel-lot/", supervision.CancelLot.as_view(), name="cancel-lot"),
    path("complaints/<uuid:bid>/", supervision.DecideComplaint.as_view(), name="decide-complaint"),
]
routes = [
    path("bids/", api.Bids.as_view(), name="api-bids"),
    path("bids/<uuid:bid>/receipt.json", api.Receipt.as_view(), name="api-receipt"),
    path("complaints/", api.Complaints.as_view(), name="api-complaints"),
]
urlpatterns = [path("auctions/<uuid:id>/", include(pages)), path("api/v1/auctions/<uuid:id>/", include(routes))]
