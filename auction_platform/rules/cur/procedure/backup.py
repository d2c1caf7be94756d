"""Ours, under the term `backup_bids`: the desk enters a bid that a seller gives by telephone, with a one-time code."""

import hashlib
from dataclasses import dataclass

from ...procedure.events import Event
from ...procedure.facts import LIVE, Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..phases import Phase
from ..terms import cite
from .facts import CurFacts, Decision

RULE = cite("36")
# No letter that is mistaken for another when read aloud or written down. The journal holds each code's hash,
# so a code is long enough that the desk cannot find it by trying.
ALPHABET = "ACDEFGHJKLMNPQRTUVWXY34679"
CODE_LENGTH = 16


def plain_code(typed: str) -> str:
    return "".join(character for character in typed.upper() if character.isalnum())


def code_digest(member: str, code: str) -> str:
    return hashlib.sha256(f"{member} {code}".encode()).hexdigest()


def _term_faults(facts: CurFacts) -> Faults:
    if not facts.backup_bids:
        yield Reason("no_backup_bids", RULE, gettext_noop("This auction's terms allow no backup bids."))


@dataclass(frozen=True)
class BackupCodesIssued(Event):
    """They take the place of the member's earlier ones."""

    action = "backup_codes_issued"
    needs_person = True
    member: str
    digests: list[str]


def may_issue_codes(event: BackupCodesIssued, facts: CurFacts) -> Faults:
    yield from _term_faults(facts)
    if facts.status not in (Status.ANNOUNCED, *LIVE):
        yield wrong_status(facts, RULE)
    elif facts.application(event.member) != Decision.ACCEPTED:
        yield Reason(
            "not_taking_part", cite("16"), gettext_noop("%(member)s does not take part."), {"member": event.member}
        )


@dataclass(frozen=True)
class BackupCodeUsed(Event):
    """One call. A bid follows for each of its contracts, and is sealed like any other."""

    action = "backup_code_used"
    needs_person = True
    member: str
    code: str
    contracts: list[str]
    heard_by: str  # whoever listened, besides the operator who entered it


def may_use_code(event: BackupCodeUsed, facts: CurFacts) -> Faults:
    yield from _term_faults(facts)
    if facts.phase != Phase.SUBMISSION or not facts.was_open_at(facts.now):
        text = gettext_noop("A backup bid can be entered only while submission is open.")
        yield Reason("outside_submission", facts.model.cite("47c", "69c"), text)
    elif code_digest(event.member, event.code) not in facts.backup_codes(event.member):
        text = gettext_noop("This is not an unused backup code of %(member)s.")
        yield Reason("wrong_backup_code", RULE, text, {"member": event.member}, "code")


def backup_mark_faults(receipt_is_marked: bool, member: str, contract: str, facts: CurFacts) -> Faults:
    calls = facts.in_this_step(BackupCodeUsed)
    was_called_in = any(call.member == member and contract in call.contracts for call in calls)
    if receipt_is_marked and not was_called_in:
        yield contradiction(RULE, f"the backup bid of {member} was entered without its code")
