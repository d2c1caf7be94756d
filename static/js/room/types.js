// The parts of the API's answers that the room reads. Prices are texts such as "57.25", and times are ISO texts.

/**
 * @typedef {{price: string, quantity: number}} Step
 * @typedef {{closing_quantity: number, exits: Step[]}} Bid
 * @typedef {{code?: string, rule?: string, message: string, field?: string}} Reason
 * @typedef {{label: string}} Band
 */

/**
 * @typedef {object} OwnBid
 * @property {string} id
 * @property {string} arrived_at
 * @property {string} placed_by
 * @property {string} status
 * @property {Bid} content
 * @property {Reason[]} reasons
 * @property {Reason[]} warnings
 * @property {{state: string, decision: string} | null} complaint
 * @property {boolean} may_complain
 * @property {boolean} [is_backup]
 */

/**
 * @typedef {object} Lot
 * @property {string} contract
 * @property {"open" | "cleared" | "no_trade" | "cancelled"} status
 * @property {boolean} final
 * @property {"sell" | "buy" | null} side
 * @property {number} hours
 * @property {string} reserve_price
 * @property {string} opening_price
 * @property {string | null} closing_price
 * @property {string | null} price
 * @property {number} notice_quantity
 * @property {number} step_quantity
 * @property {number | null} seller_limit
 * @property {number | null} limit the member's own
 * @property {number | null} opening_quantity
 * @property {number | null} awarded
 * @property {Step[]} declared
 * @property {Band | null} excess_band this round's, once it is disclosed
 * @property {{round: number, excess_band: Band, closing_quantity?: number}[]} history
 * @property {Bid | null} bid the one that counts
 * @property {OwnBid | null} bid_details
 * @property {Bid | null} default_bid what silence means
 * @property {OwnBid[]} bids this round's, the latest first
 */

/**
 * @typedef {object} View
 * @property {string} id
 * @property {string} name
 * @property {string} server_time
 * @property {"clock" | "single_round"} model
 * @property {string} status
 * @property {boolean} practice
 * @property {number | null} round
 * @property {string | null} phase
 * @property {string | null} phase_ends_at
 * @property {string | null} ended_at
 * @property {number} max_exits
 * @property {boolean} takes_complaints
 * @property {{state: string, in_good_standing?: boolean} | null} application
 * @property {Lot[]} lots
 */

/**
 * @typedef {object} Proposal the bid that a supply curve makes
 * @property {number} round
 * @property {Bid} bid
 * @property {number} below_plan
 */

/**
 * @typedef {object} Plan
 * @property {Step[]} steps
 * @property {boolean} automatic
 * @property {string} saved_by
 * @property {string} saved_at
 * @property {Proposal | null} proposal
 * @property {string | null} placed_bid
 * @property {boolean} will_bid
 * @property {number} held_back_by
 */

/**
 * @typedef {object} Answer to a bid. One that was judged has a status and a receipt, and any other a code and a detail.
 * @property {"accepted" | "rejected"} [status]
 * @property {{id: string, round: number, arrived_at: string, content: Bid}} [receipt]
 * @property {Reason[]} [reasons]
 * @property {Reason[]} [warnings]
 * @property {string} [code]
 * @property {string} [detail]
 */

export {};
