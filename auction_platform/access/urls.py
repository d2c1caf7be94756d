from django.contrib.auth.views import LogoutView
from django.urls import path

from . import account, passwords, signing_in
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
]
