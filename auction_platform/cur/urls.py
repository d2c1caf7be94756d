from django.urls import include, path

from . import api, procedure_api
from .pages import admission, admission_at_once, backup, following, monitor, notices, prices, supervision

pages = [
    path("notice/", following.notice, name="notice"),
    path("notice/hold/", notices.Hold.as_view(), name="hold-notice"),
    path("notice/postpone/", notices.Postpone.as_view(), name="postpone-notice"),
    path("notice/amend/", notices.Amend.as_view(), name="amend-notice"),
    path("panel/", following.control_panel, name="control-panel"),
    path("apply/", admission.Apply.as_view(), name="apply"),
    path("declare/", admission.Declare.as_view(), name="declare"),
    path("applications/enter/", admission.EnterApplication.as_view(), name="enter-application"),
    path("applications/<uuid:application>/", admission.DecideApplication.as_view(), name="decide-application"),
    path("quantities/enter/", admission.EnterQuantity.as_view(), name="enter-quantity"),
    path("quantities/grid/", admission_at_once.EnterQuantities.as_view(), name="enter-quantities"),
    path("decisions/", admission_at_once.DecideSeveral.as_view(), name="decide-several"),
    path("quantities/correct/", admission.CorrectQuantity.as_view(), name="correct-quantity"),
    path("quantities/<int:declaration>/", admission.DecideQuantity.as_view(), name="decide-quantity"),
    path("closing-prices/enter/", prices.EnterClosingPrices.as_view(), name="enter-closing-prices"),
    path("closing-prices/correct/", prices.CorrectClosingPrices.as_view(), name="correct-closing-prices"),
    path("closing-prices/advise/", prices.AdviseClosingPrices.as_view(), name="advise-closing-prices"),
    path("closing-prices/advised/", prices.EnterAdvisedPrices.as_view(), name="enter-advised-prices"),
    path("closing-prices/rule/", prices.ChangeStepRule.as_view(), name="step-rule"),
    path("backup-codes/", backup.BackupCodes.as_view(), name="backup-codes"),
    path("backup-bid/", backup.BackupBid.as_view(), name="backup-bid"),
    path("monitor/", monitor.monitor, name="monitor"),
    path("confirm/", supervision.Confirm.as_view(), name="confirm"),
    path("result/validate/", supervision.ValidateResult.as_view(), name="validate-result"),
    path("result/refuse/", supervision.RefuseResult.as_view(), name="refuse-result"),
    path("cancel-lot/", supervision.CancelLot.as_view(), name="cancel-lot"),
    path("reopen/", supervision.Reopen.as_view(), name="reopen"),
    path("start/", admission.PostponeStart.as_view(), name="postpone-start"),
    path("complaints/enter/", supervision.EnterComplaint.as_view(), name="enter-complaint"),
    path("complaints/<uuid:bid>/", supervision.DecideComplaint.as_view(), name="decide-complaint"),
]
routes = [
    path("bids/", api.Bids.as_view(), name="api-bids"),
    path("bids/all/", api.SeveralBids.as_view(), name="api-several-bids"),
    path("bids/<uuid:bid>/receipt.json", api.Receipt.as_view(), name="api-receipt"),
    path("complaints/", api.Complaints.as_view(), name="api-complaints"),
    path("complaints/entered/", procedure_api.EnteredComplaints.as_view(), name="api-enter-complaint"),
    path("complaints/<uuid:bid>/decision/", procedure_api.ComplaintDecision.as_view(), name="api-decide-complaint"),
    path("applications/", procedure_api.Applications.as_view(), name="api-applications"),
    path("applications/decision/", procedure_api.ApplicationDecision.as_view(), name="api-decide-application"),
    path("declarations/", procedure_api.Declarations.as_view(), name="api-declarations"),
    path(
        "declarations/<int:declaration>/decision/",
        procedure_api.DeclarationDecision.as_view(),
        name="api-decide-quantity",
    ),
    path("start/", procedure_api.NewStart.as_view(), name="api-postpone-start"),
    path("confirm/", procedure_api.Confirm.as_view(), name="api-confirm"),
    path("closing-prices/", procedure_api.ClosingPrices.as_view(), name="api-closing-prices"),
    path("corrections/", procedure_api.Corrections.as_view(), name="api-corrections"),
    path("reopen/", procedure_api.Reopen.as_view(), name="api-reopen"),
]
urlpatterns = [path("auctions/<uuid:id>/", include(pages)), path("api/v1/auctions/<uuid:id>/", include(routes))]
