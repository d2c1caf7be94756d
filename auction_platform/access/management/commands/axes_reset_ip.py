from axes.management.commands import axes_reset_ip

from ._unblocking import Unblocking


class Command(Unblocking, axes_reset_ip.Command):
    pass
