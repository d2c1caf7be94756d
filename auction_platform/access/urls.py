from django.contrib.auth.views import LogoutView
from django.urls import path

from . import access_page, account, approval_pages, member_actions, passwords, signing_in
from .language import choose_language

urlpatterns = [
    path("language/", choose_language, name="choose-language"),
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/code/", signing_in.AnswerCode.as_view(), name="sign-in-code"),
    path("sign-in/second-factor/", signing_in.EnrolFirst.as_view(), name="sign-in-enrol"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/forgotten/", passwords.ForgottenPassword.as_view(), name="forgotten-password"),
    path("password/<slug:uidb64>/<slug:token>/", passwords.SetPassword.as_view(), name="set-password"),
    path("account/", account.account, name="account"),
    path("account/password/", account.ChangePassword.as_view(), name="change-password"),
    path("account/second-factor/", account.SetUpSecondFactor.as_view(), name="set-up-second-factor"),
    path("account/second-factor/off/", account.TurnOffSecondFactor.as_view(), name="turn-off-second-factor"),
    path("account/recovery-codes/", account.RenewRecoveryCodes.as_view(), name="renew-recovery-codes"),
    path("account/tokens/new/", account.MakeToken.as_view(), name="make-token"),
    path("account/tokens/<slug:digest>/revoke/", account.RevokeToken.as_view(), name="revoke-token"),
    path("access/", access_page.access_page, name="access"),
    path("access/record-of-changes.json", access_page.download_record, name="record-of-changes"),
    path("access/users/<str:username>/disable/", member_actions.DisableColleague.as_view(), name="disable-colleague"),
    path("access/tokens/<slug:digest>/revoke/", member_actions.RevokeMembersToken.as_view(), name="end-token"),
    path("access/sessions/<slug:session>/end/", member_actions.EndSession.as_view(), name="end-session"),
    path("access/requests/<uuid:approval>/", approval_pages.approval_page, name="approval"),
    path("access/requests/<uuid:approval>/approve/", approval_pages.approve, name="approve"),
    path("access/requests/<uuid:approval>/decline/", approval_pages.decline, name="decline"),
    path("access/requests/<uuid:approval>/link/", approval_pages.collect_link, name="collect-link"),
]
