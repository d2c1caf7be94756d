// The public page of a call auction.

import { showDraws } from "./ending.js";

showDraws(document, JSON.parse(document.getElementById("first-view").textContent));
