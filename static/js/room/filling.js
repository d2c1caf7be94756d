// Filling the forms from a plan, a file or pasted cells. Nothing is sent.

import { h } from "../dom.js";
import { say } from "../figures.js";
import { spelling } from "./amounts.js";
import { fetchProposal, readFile } from "./api.js";
import { changesIn, passedOverIn, passedOverNote, refusal, stepsOf } from "./curves.js";

/** @import { Position } from "./position.js" */
/** @import { Proposal, Step } from "./types.js" */

/** Waits for the server, and gives null if the seller has typed or gone on meanwhile. @param {Position} position @param {Promise<any>} asking */
async function unlessOvertaken(position, asking) {
  const turn = (position.turn += 1);
  const answer = await asking;
  return turn === position.turn && position.isOpen ? answer : null;
}

/**
 * Put a curve's bid in the form, and say how it differs from the curve.
 * @param {Position} position @param {Proposal} proposal @param {string} headline @param {Step[]} steps @param {string[]} passedOver
 */
function propose(position, proposal, headline, steps = [], passedOver = []) {
  const prices = steps.map((step) => step.price);
  position.fill(proposal.bid, { bid: spelling(proposal.bid), belowPlan: proposal.below_plan, prices, passedOver });
  position.origin = [changesIn(proposal, position.lot, headline)];
}

/** @param {Position} position */
export async function fillFromPlan(position) {
  const answer = await unlessOvertaken(position, position.room.plans.refresh());
  if (!answer) return;
  const proposal = answer.plans && position.plan?.proposal;
  if (proposal) propose(position, proposal, gettext("Filled from your plan. Review it, then send it."));
  else position.origin = [refusal({ detail: answer.detail ?? gettext("There is no plan for this lot.") })];
  position.room.onChange();
}

/** @param {Position} position @param {Step[]} steps @param {string[]} passedOver */
async function fillFromSteps(position, steps, passedOver) {
  const answer = await unlessOvertaken(position, fetchProposal(position.view.id, position.lot.contract, steps));
  if (answer?.bid) propose(position, answer, gettext("Filled from your spreadsheet. Review it, then send it."), steps, passedOver);
  else if (answer) position.origin = [refusal(answer)];
  return Boolean(answer?.bid);
}

/** A file's rows go to the form of each lot that they name. @param {Position} chosen @param {Position[]} positions @param {Blob} file */
export async function fillFromFile(chosen, positions, file) {
  const answer = await unlessOvertaken(chosen, readFile(file, chosen.lot.contract));
  if (!answer) return;
  chosen.origin = answer.rows ? [] : [refusal(answer)];
  /** @type {{contract: string}[]} */
  const rows = answer.rows ?? [];
  const named = [...new Set(rows.map((row) => row.contract))];
  const open = positions.filter((position) => position.isOpen && named.includes(position.lot.contract));
  const unused = named.filter((contract) => !open.some(({ lot }) => lot.contract === contract));
  /** @type {string[]} */
  const passedOver = passedOverIn(answer);
  if (unused.length) passedOver.push(say(gettext("The rows for %(contracts)s were not used, as you cannot bid there now."), { contracts: unused.join(", ") }));

  const outcomes = await Promise.all(open.map((position) => fillFromSteps(position, stepsOf(rows, position.lot.contract), passedOver)));
  /** @param {string} text @param {boolean} wasFilled @param {string} style */
  const tellOfOthers = (text, wasFilled, style) => {
    const others = open.filter((position, index) => position !== chosen && outcomes[index] === wasFilled);
    const contracts = others.map(({ lot }) => lot.contract).join(", ");
    if (contracts) chosen.origin.push(h("p", { class: style }, say(text, { contracts })));
  };
  tellOfOthers(gettext("The rows for %(contracts)s went to the form of that lot."), true, "note");
  tellOfOthers(gettext("The rows for %(contracts)s could not fill the form of that lot."), false, "note bad");
  if (passedOver.length) chosen.origin.push(passedOverNote(passedOver));
  chosen.room.onChange();
}
