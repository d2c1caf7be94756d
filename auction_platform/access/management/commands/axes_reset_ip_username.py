from axes.management.commands import axes_reset_ip_username

from ._unblocking import Unblocking


class Command(Unblocking, axes_reset_ip_username.Command):
    pass
