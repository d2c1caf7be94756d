// What the room keeps in the browser. None of it reaches the server.

/** The area is "sessionStorage" or "localStorage". */
export function store(area, key) {
  const tolerant = (work) => {
    try {
      return work(window[area]);
    } catch {
      return null; // storage is switched off or full
    }
  };
  return {
    load: () => tolerant((storage) => JSON.parse(storage.getItem(key))),
    save: (value) => tolerant((storage) => storage.setItem(key, JSON.stringify(value))),
    drop: () => tolerant((storage) => storage.removeItem(key)),
  };
}
