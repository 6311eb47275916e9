// Colours a grammar while it is typed. Its words are Rust's, so a few patterns tell them apart.

import { StreamLanguage } from "@codemirror/language";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";

const KEYWORD =
  /(?:context|flag|fragment|include|indent|mode|skip|soft|start|state|token)\b(?!\s*[:=])/;

export const pgen = StreamLanguage.define(
  simpleMode({
    start: [
      { regex: /\/\/.*/, token: "comment" },
      { regex: /\/\*/, token: "comment", next: "comment" },
      { regex: /r#"/, token: "string", next: "hashed" },
      { regex: /r"/, token: "string", next: "raw" },
      { regex: /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'/, token: "string" },
      { regex: /#!?\[\w*|=>|@\w+/, token: "meta" },
      { regex: KEYWORD, token: "keyword" },
      { regex: /[A-Z][A-Z0-9_]*\b/, token: "number" },
      { regex: /\w+/, token: null },
    ],
    comment: until(/.*?\*\//, "comment"),
    hashed: until(/.*?"#/, "string"),
    raw: until(/.*?"/, "string"),
    languageData: { commentTokens: { line: "//" } },
  }),
);

/** The rules for something that can go on over several lines. */
function until(end: RegExp, token: string): { regex: RegExp; token: string; next?: string }[] {
  return [
    { regex: end, token, next: "start" },
    { regex: /.+/, token },
  ];
}
