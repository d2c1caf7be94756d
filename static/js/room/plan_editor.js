// A seller's private supply curve for one lot.

import { h, show } from "../dom.js";
import { count, moment, priceToType, say } from "../figures.js";
import { readFile } from "./api.js";
import { onPastedCells, passedOverIn, passedOverNote, refusal, stepsOf, uploadButton } from "./curves.js";
import { missingDigit } from "./review_table.js";
import { bothPlans } from "./plan_conflict.js";
import { planOutlook } from "./standing.js";
import { errorRow, headings, hideSpareRows, isUsed, markProblems, readSteps, stepRow } from "./step_rows.js";

const MAX_STEPS = 100;

export class PlanEditor {
  constructor(contract, room) {
    Object.assign(this, { contract, room, steps: [], edited: false });
    const live = () => h("div", { class: "stack", role: "status" });
    this.parts = { state: h("span"), rows: h("tbody"), total: h("p", { class: "muted" }), checks: h("div", { class: "stack" }), answer: live(), saved: live() };
    const { parts } = this;
    this.automatic = h("input", { type: "checkbox", name: "automatic" });
    this.automaticLabel = h("label", null, this.automatic, gettext("Bid for me when each submission opens"));
    this.eraseButton = h("button", { type: "button", class: "quiet", "data-do": "erase-plan", onclick: () => this.erase() }, gettext("Erase plan"));
    const fields = h("fieldset", { class: "stack", disabled: !room.mayAct },
      h("legend", { class: "unseen" }, gettext("Your plan")),
      h("table", null, headings(), parts.rows), parts.total, this.automaticLabel, parts.checks,
      h("div", { class: "buttons" },
        h("button", { "data-do": "save-plan" }, gettext("Save plan")), uploadButton((file) => this.fillFromFile(file)).element, this.eraseButton));
    onPastedCells(parts.rows, (cells) => this.fillFromFile(cells));
    this.element = h("div", { class: "plan stack" },
      h("h3", null, gettext("Your plan"), " ", parts.state),
      h("form", { class: "plan-form stack", onsubmit: (event) => this.submit(event), oninput: (event) => event.target.type === "file" || this.edit() },
        h("p", { class: "muted" }, gettext("Each step is a further quantity, and the least price at which you sell it. Only your member sees the plan. You can paste cells.")),
        fields, parts.answer, parts.saved));
    parts.answer.addEventListener("click", ({ target }) => this.resolve(target.closest("button")?.dataset));
  }

  update(view, lot) {
    const { plans } = this.room;
    const plan = plans.of(this.contract);
    Object.assign(this, { view, lot, plan });
    this.element.hidden = !(plans.isLoaded && lot.side === "sell" && lot.status === "open" && lot.opening_quantity > 0 && !view.ended_at);
    if (this.element.hidden) return;
    const version = plan?.saved_at ?? "none";
    if (!this.edited && version !== this.shownVersion) {
      this.shownVersion = version;
      this.startedFrom = plan?.saved_at ?? null;
      this.automatic.checked = Boolean(plan?.automatic);
      this.fill(plan?.steps ?? []);
    }
    this.draw();
  }

  fill(steps) {
    this.makeRows(steps.length + 1);
    this.steps.forEach((row, index) => {
      row.price.value = steps[index] ? priceToType(steps[index].price) : "";
      row.quantity.value = steps[index]?.quantity ?? "";
    });
    this.mark([]);
  }

  makeRows(wanted) {
    while (this.steps.length < Math.min(MAX_STEPS, Math.max(3, wanted))) {
      const step = stepRow(this.steps.length + 1, gettext("Step %(number)s"), gettext("Step %(number)s price"), gettext("Step %(number)s contracts"));
      this.steps.push(step);
      this.parts.rows.append(step.row, errorRow(step.errors));
    }
  }

  draw() {
    const { view, lot, plan, parts } = this;
    this.makeRows(this.steps.findLastIndex(isUsed) + 2);
    hideSpareRows(this.steps);
    this.automaticLabel.hidden = !view.allows_plans;
    this.eraseButton.hidden = !plan;
    const { steps } = readSteps(this.steps);
    const totals = { count: count(steps.reduce((sum, step) => sum + step.quantity, 0)), held: count(lot.opening_quantity) };
    show(parts.total, say(gettext("The steps add up to %(count)s. You hold %(held)s."), totals));
    // In a bid, a price far below the closing price just stays, so a missing digit must be caught here.
    const meant = this.edited && missingDigit(steps.map((step) => step.price), lot.reserve_price);
    show(parts.checks, meant && h("label", { class: "note warning" }, h("input", { type: "checkbox", required: true }), meant));
    const [style, state] = this.stateInWords();
    show(parts.state, h("span", { class: `tag ${style}` }, state));
    const outlook = planOutlook(plan, lot);
    show(parts.saved, plan && !this.edited && [
      h("p", { class: "muted", "data-saved": true }, say(gettext("Saved %(time)s, by %(user)s. A bid that is already in stays as it is."), { time: moment(plan.saved_at), user: plan.saved_by })),
      outlook && h("p", { class: plan.will_bid ? "note" : "note warning" }, outlook),
    ]);
  }

  stateInWords() {
    if (this.edited) return ["pending", gettext("not saved")];
    if (!this.plan) return ["", gettext("none")];
    if (this.plan.held_back_by) return ["pending", gettext("will not bid")];
    return ["open", this.plan.automatic ? gettext("automatic") : gettext("saved")];
  }

  edit() {
    this.edited = true;
    this.lastEdit = {};
    show(this.parts.answer);
    this.draw();
  }

  mark(problems) {
    markProblems(problems, this.steps.map((step) => step.errors), this.steps.flatMap((step) => [step.price, step.quantity]));
    problems[0]?.field.focus();
  }

  async fillFromFile(file) {
    const answer = await readFile(file, this.contract);
    if (!answer.rows) return show(this.parts.answer, refusal(answer));
    const steps = stepsOf(answer.rows, this.contract);
    if (!steps.length || steps.length > MAX_STEPS) {
      const text = gettext("There are %(count)s rows for %(contract)s, and a plan takes 1 to %(most)s.");
      return show(this.parts.answer, refusal({ detail: say(text, { count: count(steps.length), contract: this.contract, most: MAX_STEPS }) }));
    }
    this.fill(steps);
    this.edit();
    show(this.parts.answer, h("p", { class: "note" },
      gettext("Filled from your spreadsheet. Check it, then save it."), steps.length < answer.rows.length && [" ", gettext("Rows for other lots were not used.")]),
      passedOverIn(answer).length > 0 && passedOverNote(passedOverIn(answer)));
  }

  submit(event) {
    event.preventDefault();
    const { steps, rows, problems } = readSteps(this.steps);
    const empty = rows.filter((_, index) => !steps[index].quantity);
    problems.push(...empty.map((row) => ({ field: row.quantity, errors: row.errors, message: gettext("This row needs a quantity.") })));
    this.mark(problems);
    if (!problems.length) this.save(steps, this.automatic.checked);
  }

  /** The steps stay in the form, so a slip is undone by saving again. */
  erase() {
    this.edit();
    this.save([], false);
  }

  async save(steps, automatic) {
    const sent = this.lastEdit;
    const { plans } = this.room;
    const answer = await plans.save({ contract: this.contract, steps, automatic, replaces: this.startedFrom });
    if (answer.code === "plan_changed" && (await plans.refresh()).plans) {
      this.refused = { steps, automatic };
      show(this.parts.answer, bothPlans(this.refused, plans.of(this.contract)));
      return this.parts.answer.scrollIntoView({ block: "nearest" });
    }
    if (!answer.plans) return show(this.parts.answer, h("p", { class: "note bad" }, h("strong", null, gettext("The plan is not confirmed as saved.")), " ", answer.detail));
    const isErased = !steps.length && readSteps(this.steps).steps.length > 0;
    this.startedFrom = answer.plans.find((plan) => plan.contract === this.contract)?.saved_at ?? null;
    show(this.parts.answer, isErased && h("p", { class: "note" }, gettext("The plan is erased. To keep it after all, save it again.")));
    if (!isErased && sent === this.lastEdit) Object.assign(this, { edited: false, shownVersion: null });
    this.update(this.view, this.lot);
  }

  /** The seller has seen both plans, and has pressed one of the two buttons. */
  resolve(choice) {
    if (choice?.do === "keep-mine") {
      this.startedFrom = choice.replaces ?? null;
      this.save(this.refused.steps, this.refused.automatic);
    } else if (choice?.do === "keep-theirs") {
      Object.assign(this, { edited: false, shownVersion: null });
      show(this.parts.answer);
      this.update(this.view, this.lot);
    }
  }
}
