// A call auction's control room.

import { onBeat } from "../beat.js";
import { followPanel } from "../panel.js";
import { showBook } from "./book.js";
import { showDraws, showEndWarning } from "./ending.js";

let latest;
followPanel((root, view) => {
  latest = view;
  showBook(root, view);
  showDraws(root, view);
});
onBeat(() => showEndWarning(latest));
