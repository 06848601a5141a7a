// A link that carries a text and its settings. They follow the "#", which a browser sends to no server.
import { decoded, SHARED, type Shared } from "./state.js";

const MARK = "#problem=";
/** Of the unpacked text. A short link could otherwise unpack to gigabytes. */
const MAX_BYTES = 2 ** 22;
const TOO_LARGE = `A link carries at most ${MAX_BYTES / 2 ** 20} MB of text. Pass this problem on as a file.`;
const DAMAGED = "This link is damaged or cut short. Ask for it again, or for the problem as a file.";

export const isLink = (hash: string): boolean => hash.startsWith(MARK);

export async function linkTo(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify(shared)]);
  if (json.size > MAX_BYTES) throw new Error(TOO_LARGE);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return new URL(MARK + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""), location.href).href;
}

/** Undefined if it is too large. The checksum of "deflate" makes a damaged code throw. */
async function unpacked(code: string): Promise<string | undefined> {
  const packed = Uint8Array.from(atob(code.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
  const reader = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  for (let size = 0; size <= MAX_BYTES; ) {
    const { done, value } = await reader.read();
    if (done) return new Blob(chunks).text();
    chunks.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

export async function sharedBy(hash: string): Promise<Shared> {
  const json = await unpacked(hash.slice(MARK.length)).catch(() => "");
  if (json === undefined) throw new Error(TOO_LARGE);
  const shared = decoded(SHARED, json);
  if (!shared) throw new Error(DAMAGED);
  return shared;
}
