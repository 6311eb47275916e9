// What the page asks of the generator, and gets. `pgen-cli/src/playground` is the other side.

export interface Texts {
  grammar: string;
  input: string;
}

export interface Methods {
  parse: { request: Texts; answer: { problems: Problem[]; input: Parsed | null } };
  command: {
    request: { arguments: string[]; files: Record<string, string> };
    answer: { succeeded: boolean; output: string; messages: string };
  };
  rust: { request: Texts; answer: string };
}

/** A part of a text, in UTF-16 units. */
export interface Span {
  from: number;
  to: number;
}

export interface Problem extends Span {
  severity: "error" | "warning" | "info";
  message: string;
  fixes: { title: string; changes: (Span & { insert: string })[] }[];
}

export interface Parsed {
  problems: Problem[];
  rows: Row[];
  highlights: Highlight[];
}

/** A node or a token of the tree. A `text` is a token that always has the same text. */
export interface Row extends Span {
  depth: number;
  role: "node" | "token" | "text" | "missing";
  kind: string;
  label: string | null;
}

export interface Highlight extends Span {
  class: string;
}

/** A message to the worker, which answers each with a `Reply`, in order. */
export interface Task {
  module: WebAssembly.Module;
  request: object;
}

export type Reply = { answer: unknown } | { failure: string };
