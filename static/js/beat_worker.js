// Keeps the beat of beat.js going while the tab is hidden.

setInterval(() => postMessage("beat"), 500);
