from axes.management.commands import axes_reset

from ._unblocking import Unblocking


class Command(Unblocking, axes_reset.Command):
    pass
