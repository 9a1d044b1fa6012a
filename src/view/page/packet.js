// Unpacks what `packet.rs` packs.

const WORD = Float64Array.BYTES_PER_ELEMENT;

/**
 * Fetches a packet, and returns its header with the numbers in their places.
 * @param {string} path
 * @returns {Promise<unknown>}
 */
export async function fetchPacket(path) {
  const response = await fetch(path);
  if (!response.ok) throw new Error(await response.text());
  const bytes = await response.arrayBuffer();
  const length = new Float64Array(bytes, 0, 1)[0];
  const numbers = new Float64Array(bytes, WORD + length);
  const header = new TextDecoder().decode(new Uint8Array(bytes, WORD, length));
  return JSON.parse(header, (_, value) => (value?.span ? numbers.subarray(...value.span) : value));
}
