// The member's saved plans. They are not in the view, so no push brings them.

import { fetchPlans, savePlan } from "./api.js";

const RETRY_MS = 2000;
const COLLEAGUE_MS = 5000;

export class Plans {
  constructor(auctionId, onChange) {
    Object.assign(this, { auctionId, onChange, saved: null, dueAt: 0, asked: 0, taken: 0 });
  }

  get isLoaded() {
    return this.saved !== null;
  }

  of(contract) {
    return this.saved?.find((plan) => plan.contract === contract);
  }

  /** Ask again when the round moves on, and often just before a plan would bid, since a colleague may change it. */
  keepFresh(view) {
    const selling = view.lots.filter((lot) => lot.side === "sell");
    const stage = JSON.stringify([view.status, view.round, view.phase, selling.map((lot) => [lot.closing_price, lot.opening_quantity])]);
    if (!selling.length || (stage === this.stage && performance.now() < this.dueAt)) return;
    Object.assign(this, { stage, dueAt: Infinity });
    const mayBidSoon = view.allows_plans && !view.ended_at && [null, "initial_information"].includes(view.phase);
    this.refresh().then(({ plans }) => {
      if (!plans || mayBidSoon) this.dueAt = performance.now() + (plans ? COLLEAGUE_MS : RETRY_MS);
    });
  }

  async refresh() {
    const turn = (this.asked += 1);
    return this.take(await fetchPlans(this.auctionId), turn);
  }

  /** Its answer overrules any that was asked for while it was on its way. */
  async save(plan) {
    const answer = await savePlan(this.auctionId, plan);
    this.dueAt = 0;
    return this.take(answer, (this.asked += 1));
  }

  take(answer, turn) {
    if (answer.plans && turn > this.taken) {
      Object.assign(this, { saved: answer.plans, taken: turn });
      this.onChange();
    }
    return answer;
  }
}
