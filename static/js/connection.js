// Keeps a page's view current: by socket, and by polling whenever the socket is silent.

import { setClock } from "./clock.js";

const SILENCE_MS = 1800; // the server sends a keep-alive every second
const ABANDON_MS = 6000;
const TURN_MS = 500;
const POLL_MS = 1000;

/** onState gets "live", "polling", "offline" or "signed_out". Returns a function that asks for a fresh view. */
export function follow(firstView, onView, onState) {
  const path = `/auctions/${firstView.id}/`;
  let socket = null;
  let openedAt = -Infinity;
  let heardAt = -Infinity;
  let polledAt = performance.now(); // gives the first socket a moment
  let polling = false;
  let pushes = 0;
  let pushed = null;
  let shown = null;

  const isLive = () => socket?.readyState === WebSocket.OPEN && performance.now() - heardAt < SILENCE_MS;

  function accept(view) {
    shown = view;
    onView(view);
  }

  function connect() {
    socket?.close();
    openedAt = performance.now();
    pushed = null;
    const mine = (socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/ws${path}`));
    mine.addEventListener("message", ({ data }) => {
      if (mine !== socket) return;
      const message = JSON.parse(data);
      if (message.type === "view") {
        pushes += 1;
        pushed = message.view;
      }
      if (!pushed) return;
      heardAt = performance.now();
      setClock(message.view?.server_time ?? message.server_time);
      // After a silence the socket catches up in order, so its last view takes over from a polled one.
      if (shown !== pushed && Date.parse(message.view?.server_time ?? message.server_time) >= Date.parse(shown.server_time)) accept(pushed);
      onState("live");
    });
  }

  async function poll() {
    if (polling || isLive()) return;
    polling = true;
    polledAt = performance.now();
    const pushesBefore = pushes;
    let state = "offline";
    try {
      const response = await fetch(`/api/v1${path}`, { signal: AbortSignal.timeout(4000) });
      if (response.ok) {
        const view = await response.json();
        setClock(view.server_time);
        if (pushes === pushesBefore) accept(view);
        state = "polling";
      } else if ([401, 403, 404].includes(response.status)) state = "signed_out";
    } catch {
      // It stays offline, and the next turn tries again.
    }
    polling = false;
    if (!isLive()) onState(state);
  }

  function turn() {
    const now = performance.now();
    const closed = socket.readyState === WebSocket.CLOSED && now - openedAt >= POLL_MS;
    if (closed || now - Math.max(heardAt, openedAt) > ABANDON_MS) connect();
    if (now - polledAt >= POLL_MS - TURN_MS / 2) poll();
  }

  setClock(firstView.server_time);
  accept(firstView);
  connect();
  setInterval(turn, TURN_MS);
  return poll;
}
