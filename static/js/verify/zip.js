// Reading a zip that anyone may have made. Every size is bounded before anything is unpacked.

import { Unreadable, eachAtOnce, filled } from "./encoding.js";

const MOST_FILES = 200;
const MOST_UNPACKED_BYTES = 500 * 2 ** 20;
const END_OF_DIRECTORY = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
const STORED = 0;
const DEFLATED = 8;

/** @typedef {{ path: string, method: number, packedSize: number, size: number, offset: number }} ZipEntry */

/** @param {DataView} view @returns {ZipEntry[]} */
function directoryOf(view) {
  let end = view.byteLength - 22;
  while (view.getUint32(end, true) !== END_OF_DIRECTORY) end -= 1;
  const entries = [];
  let place = view.getUint32(end + 16, true);
  for (let left = view.getUint16(end + 10, true); left > 0; left -= 1) {
    if (view.getUint32(place, true) !== DIRECTORY_ENTRY) throw new RangeError("not a directory entry");
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => view.getUint16(place + field, true));
    entries.push({
      path: new TextDecoder().decode(new Uint8Array(view.buffer, place + 46, nameLength)).replaceAll("\\", "/"),
      method: view.getUint16(place + 10, true),
      packedSize: view.getUint32(place + 20, true),
      size: view.getUint32(place + 24, true),
      offset: view.getUint32(place + 42, true),
    });
    place += 46 + nameLength + extraLength + commentLength;
  }
  return entries;
}

/** @param {DataView<ArrayBuffer>} view @param {ZipEntry} entry */
async function unpacked(view, entry) {
  const start = entry.offset + 30 + view.getUint16(entry.offset + 26, true) + view.getUint16(entry.offset + 28, true);
  const packed = new Uint8Array(view.buffer, start, entry.packedSize);
  if (entry.method === STORED) return packed;
  if (entry.method !== DEFLATED) throw new RangeError("not deflated");
  const content = new Uint8Array(entry.size);
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  let length = 0;
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    content.set(part.value, length); // throws if the file is longer than it says
    length += part.value.length;
  }
  return content.subarray(0, length);
}

/** @param {ZipEntry} entry */
function isContent({ path }) {
  const parts = path.split("/");
  return !parts.includes("__MACOSX") && !["", ".DS_Store"].includes(parts[parts.length - 1]);
}

/**
 * Each file's path with its content, without folders and what macOS adds.
 * @param {string} name @param {ArrayBuffer} zipped
 * @returns {Promise<[string, Uint8Array<ArrayBuffer>][]>}
 */
export async function unzip(name, zipped) {
  const view = new DataView(zipped);
  try {
    const entries = directoryOf(view);
    if (entries.length > MOST_FILES || entries.reduce((total, entry) => total + entry.size, 0) > MOST_UNPACKED_BYTES) {
      throw new Unreadable(filled(gettext("%(file)s is too large for this page. Use the verify command."), { file: name }));
    }
    return await eachAtOnce(entries.filter(isContent), async (entry) => [entry.path, await unpacked(view, entry)]);
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    throw new Unreadable(filled(gettext("%(file)s is damaged or cut short."), { file: name }));
  }
}
