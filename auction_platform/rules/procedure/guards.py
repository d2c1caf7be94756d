"""The one guard of each event that every kind of auction has. A kind adds its own, and may replace these."""

from collections.abc import Callable, Mapping
from typing import Any

from ..reasons import Reason
from . import access, approvals, interruptions, lifecycle, losses, notes
from .events import Event
from .facts import Facts, Faults, contradiction

Guards = Mapping[type[Event], Callable[[Any, Any], Faults]]

COMMON_GUARDS: Guards = {
    lifecycle.Drafted: lifecycle.may_draft,
    lifecycle.Announced: lifecycle.may_announce,
    lifecycle.RulesAdopted: lifecycle.may_adopt_rules,
    lifecycle.StartPressed: lifecycle.may_press_start,
    lifecycle.Waiting: lifecycle.may_wait,
    lifecycle.Cancelled: lifecycle.may_cancel,
    lifecycle.TradesMade: lifecycle.may_make_trades,
    lifecycle.Ended: lifecycle.may_end,
    interruptions.Suspended: interruptions.may_suspend,
    interruptions.ResumeAnnounced: interruptions.may_announce_resuming,
    interruptions.ResumeLapsed: interruptions.may_let_resuming_lapse,
    interruptions.Resumed: interruptions.may_resume,
    interruptions.Extended: interruptions.may_extend,
    losses.DatabaseWentBack: losses.may_note_going_back,
    losses.ReceiptMissing: losses.may_note_missing_receipt,
    notes.MessageSent: notes.may_send_message,
    notes.Downloaded: notes.may_download,
    notes.CheckpointIssued: notes.may_issue_checkpoint,
    access.AccessChanged: access.may_change_access,
    access.SignedIn: access.may_note_access,
    access.AccessConfirmed: access.may_confirm_access,
    access.AccessListed: access.may_list_access,
    approvals.ApprovalAsked: approvals.may_handle_request,
    approvals.ApprovalDeclined: approvals.may_handle_request,
    approvals.Approved: approvals.may_approve,
}


def faults_of(event: Event, facts: Facts, guards: Guards) -> list[Reason]:
    """Why the event may not happen now. Empty if it may."""
    if event.needs_person and not facts.actor:
        return [contradiction(facts.general_rule, "only a person can do this, and the entry names nobody")]
    return list(guards[type(event)](event, facts)) or list(approvals.approval_faults(event, facts))
