// Unpacks what `packet.rs` packs.

const WORD = Float64Array.BYTES_PER_ELEMENT;

/**
 * Fetches packets as they come, and yields the header of each with the numbers in their places.
 * @param {string} path
 * @param {AbortSignal | null} signal
 * @returns {AsyncGenerator<unknown>}
 */
export async function* fetchPackets(path, signal = null) {
  const response = await fetch(path, { signal });
  if (!response.ok || !response.body) throw new Error(await response.text());
  const take = taker(response.body.getReader());
  for (;;) {
    const [headerBytes, numberBytes] = new Float64Array(await take(2 * WORD));
    const header = new TextDecoder().decode(await take(headerBytes));
    const numbers = new Float64Array(await take(numberBytes));
    yield JSON.parse(header, (_, value) => (value?.span ? numbers.subarray(...value.span) : value));
  }
}

/** @param {string} path */
export const fetchPacket = async (path) => (await fetchPackets(path).next()).value;

/**
 * Returns a function that takes the next so many bytes, however the stream is cut.
 * @param {ReadableStreamDefaultReader<Uint8Array>} reader
 */
function taker(reader) {
  /** @type {Uint8Array | undefined} */
  let rest = new Uint8Array();
  /** @param {number} count */
  return async (count) => {
    const bytes = new Uint8Array(count);
    for (let filled = 0; filled < count; ) {
      if (!rest?.length) rest = (await reader.read()).value;
      if (!rest) throw new Error("The answer broke off.");
      const part = rest.subarray(0, count - filled);
      bytes.set(part, filled);
      [filled, rest] = [filled + part.length, rest.subarray(part.length)];
    }
    return bytes.buffer;
  };
}
