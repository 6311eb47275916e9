// The page's handle on a worker.

import type { Methods, Reply, Task } from "./protocol";

/** All that a worker is made of. It is fetched once, so a new worker needs no server. */
export interface Program {
  module: WebAssembly.Module;
  script: string;
}

export async function loadProgram(): Promise<Program> {
  const [wasm, script] = await Promise.all([fetchBytes("pgen.wasm"), fetchBytes("worker.js")]);
  const blob = new Blob([script], { type: "text/javascript" });
  return { module: await WebAssembly.compile(wasm), script: URL.createObjectURL(blob) };
}

async function fetchBytes(file: string): Promise<ArrayBuffer> {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`cannot load ${file}: status ${response.status}`);
  return response.arrayBuffer();
}

export class Generator {
  #program: Program;
  #worker: Worker | undefined;
  /** What to call for each request that has no answer yet, the oldest first. */
  #waiting: ((reply: Reply | undefined) => void)[] = [];

  constructor(program: Program) {
    this.#program = program;
  }

  /** The answer, or nothing if the generator is stopped first. */
  async ask<M extends keyof Methods>(
    method: M,
    request: Methods[M]["request"],
  ): Promise<Methods[M]["answer"] | undefined> {
    this.#worker ??= this.#start();
    const task: Task = { module: this.#program.module, request: { method, ...request } };
    this.#worker.postMessage(task);
    const reply = await new Promise<Reply | undefined>((resolve) => this.#waiting.push(resolve));
    if (reply && "failure" in reply) throw new Error(reply.failure);
    return reply?.answer as Methods[M]["answer"] | undefined;
  }

  /** Ends the work at hand, however slow it is, and frees the tables of the grammars so far. */
  stop(reply?: Reply): void {
    if (this.#worker) this.#worker.onmessage = null;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#waiting.splice(0).forEach((resolve) => resolve(reply));
  }

  #start(): Worker {
    const worker = new Worker(this.#program.script);
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.#waiting.shift()?.(data);
    worker.onerror = () => this.stop({ failure: "the worker has stopped" });
    return worker;
  }
}
