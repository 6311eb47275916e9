// A link holds both texts, compressed, after its `#`. A browser sends that part to no server.

import type { Texts } from "./protocol";

/** A link may unpack to no more bytes than this. */
const LIMIT = 4 << 20;

export async function toFragment({ grammar, input }: Texts): Promise<string> {
  const plain = new Blob([JSON.stringify([grammar, input])]);
  if (plain.size > LIMIT) throw new Error("the texts are too long for a link");
  const packed = new Response(plain.stream().pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await packed.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Throws if the fragment is not one that `toFragment` has made. */
export async function fromFragment(fragment: string): Promise<Texts> {
  const base64 = fragment.slice(1).replaceAll("-", "+").replaceAll("_", "/");
  const packed = new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]);
  let size = 0;
  const limited = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > LIMIT) throw new Error("the link holds too much");
      controller.enqueue(chunk);
    },
  });
  const plain = packed
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(limited);
  const [grammar, input]: unknown[] = await new Response(plain).json();
  if (typeof grammar !== "string" || typeof input !== "string") throw new Error("no texts");
  return { grammar, input };
}
