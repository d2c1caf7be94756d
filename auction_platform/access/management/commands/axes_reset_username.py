from axes.management.commands import axes_reset_username

from ._unblocking import Unblocking


class Command(Unblocking, axes_reset_username.Command):
    pass
