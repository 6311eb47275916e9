// Runs the generator, off the page's thread. `../wasm/src/lib.rs` has the functions that it calls.

import type { Reply, Task } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

let generator: Exports | undefined;

function ask(generator: Exports, request: object): unknown {
  const buffer = (length: number): Uint8Array => {
    // The call can grow the memory, which spoils any view that was made before it.
    const address = generator.buffer(length) >>> 0;
    return new Uint8Array(generator.memory.buffer, address, length);
  };
  // Rust takes no lone surrogate. Its replacement is one unit too, so the offsets stay right.
  const mend = (_key: string, value: unknown): unknown =>
    typeof value === "string" ? value.replace(/\p{Surrogate}/gu, "\ufffd") : value;
  const bytes = new TextEncoder().encode(JSON.stringify(request, mend));
  buffer(bytes.length).set(bytes);
  return JSON.parse(new TextDecoder().decode(buffer(generator.answer())));
}

onmessage = ({ data: { module, request } }: MessageEvent<Task>): void => {
  let reply: Reply;
  try {
    generator ??= new WebAssembly.Instance(module).exports as unknown as Exports;
    reply = { answer: ask(generator, request) };
  } catch (error) {
    // An instance that has run out of memory or stack is in no state to go on.
    generator = undefined;
    reply = { failure: String(error) };
  }
  postMessage(reply);
};
