// Keeps a page's view current: by socket, and by polling whenever the socket is silent.

import { onBeat } from "./beat.js";
import { setClock } from "./clock.js";
import { announce } from "./events.js";
import { isStopped, pageUser } from "./page_user.js";
import { request } from "./requests.js";

const SILENCE_MS = 1800; // the server sends a keep-alive every second
const ABANDON_MS = 6000;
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
    announce("view", view);
  }

  function connect() {
    socket?.close();
    openedAt = performance.now();
    pushed = null;
    const mine = (socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/ws${path}?page_user=${encodeURIComponent(pageUser)}`));
    mine.addEventListener("message", ({ data }) => {
      if (mine !== socket || isStopped()) return;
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
    const { from, status, body } = await request(`/api/v1${path}`, { expected: ["server_time"] });
    if (from === "site" && status === 200) {
      setClock(body.server_time);
      if (pushes === pushesBefore) accept(body);
      state = "polling";
    } else if (from === "site" && [401, 403, 404].includes(status)) state = "signed_out";
    polling = false;
    if (!isLive()) onState(state);
  }

  function turn() {
    if (isStopped()) return socket.close();
    const now = performance.now();
    const closed = socket.readyState === WebSocket.CLOSED && now - openedAt >= POLL_MS;
    if (closed || now - Math.max(heardAt, openedAt) > ABANDON_MS) connect();
    if (now - polledAt >= POLL_MS) poll();
  }

  setClock(firstView.server_time);
  accept(firstView);
  connect();
  onBeat(turn);
  return poll;
}
