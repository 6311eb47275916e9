// The menu of examples. The large grammars are those of the repository's `examples`.

import javascript from "../../examples/javascript/javascript.pgen";
import rust from "../../examples/rust/rust.pgen";
import sql from "../../examples/sql/sql.pgen";
import template from "../../examples/template/template.pgen";
import toml from "../../examples/toml/toml.pgen";
import calculator from "../examples/calculator.pgen";
import calculatorInput from "../examples/calculator.txt";
import javascriptInput from "../examples/javascript.txt";
import json from "../examples/json.pgen";
import jsonInput from "../examples/json.txt";
import rustInput from "../examples/rust.txt";
import sqlInput from "../examples/sql.txt";
import templateInput from "../examples/template.txt";
import tomlInput from "../examples/toml.txt";
import type { Texts } from "./protocol";

export const FIRST_EXAMPLE: Texts = { grammar: calculator, input: calculatorInput };

export const EXAMPLES = new Map<string, Texts>([
  ["Calculator", FIRST_EXAMPLE],
  ["JSON", { grammar: json, input: jsonInput }],
  ["TOML", { grammar: toml, input: tomlInput }],
  ["Templates", { grammar: template, input: templateInput }],
  ["SQL", { grammar: sql, input: sqlInput }],
  ["JavaScript", { grammar: javascript, input: javascriptInput }],
  ["Rust", { grammar: rust, input: rustInput }],
]);
