// Keeps the keyboard's place while phases lock and replace the forms.

const isUsable = (element) => element.isConnected && !element.matches(":disabled") && element.getClientRects().length > 0;

export class FocusKeeper {
  constructor(cards) {
    Object.assign(this, { cards, last: null, wasOpen: false });
    document.addEventListener("focusin", ({ target }) => {
      const card = cards.find((one) => one.element.contains(target)) ?? (target.closest("#lots") && cards[0]);
      this.last = card && { target, card };
    });
  }

  keep() {
    const { last } = this;
    const active = document.activeElement;
    if (last && !isUsable(last.target) && [document.body, last.target].includes(active)) last.card.heading.focus({ preventScroll: true });
    const forms = this.cards.map((card) => card.form).filter((form) => form?.isOpen);
    // Only from where it rests, never from where someone works; and on a phone it would raise the keyboard.
    const isResting = !document.activeElement.closest("form, dialog") && !matchMedia("(pointer: coarse)").matches;
    if (forms.length && !this.wasOpen && isResting) forms[0].focus();
    this.wasOpen = forms.length > 0;
  }
}
