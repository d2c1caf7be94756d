"""The one guard of each event of a call auction."""

from ...procedure import interruptions as any_interruption
from ...procedure import lifecycle
from ...procedure.guards import COMMON_GUARDS, Guards
from ...procedure.postponing import StartPostponed
from . import accounts, announcing, draws, interruptions, ordering, results, start

CALL_GUARDS: Guards = {
    **COMMON_GUARDS,
    announcing.BlockApproved: announcing.may_approve_block,
    announcing.CheckWaived: announcing.may_waive_check,
    lifecycle.Announced: announcing.may_announce,
    announcing.DealAuctioned: announcing.may_auction_deal,
    accounts.Admitted: accounts.may_admit,
    lifecycle.Waiting: start.may_wait,
    StartPostponed: start.may_postpone_start,
    start.ReferencePriceReplaced: start.may_replace_reference_price,
    start.Started: start.may_start,
    ordering.OrderReceived: ordering.may_receive_order,
    draws.EndDrawn: draws.may_draw_end,
    draws.CallEnded: draws.may_end_call,
    draws.EndRevealed: draws.may_reveal_end,
    any_interruption.Extended: interruptions.may_extend,
    any_interruption.Suspended: interruptions.may_suspend,
    any_interruption.ResumeAnnounced: interruptions.may_announce_resuming,
    any_interruption.Resumed: interruptions.may_resume,
    lifecycle.Cancelled: interruptions.may_cancel,
    results.PriceFixed: results.may_fix_price,
    results.RestCancelled: results.may_cancel_rest,
    results.ResultValidated: results.may_validate,
    results.InstrumentalTradesCancelled: results.may_cancel_instrumental_trades,
    lifecycle.TradesMade: results.may_make_trades,
    lifecycle.Ended: results.may_end,
}
