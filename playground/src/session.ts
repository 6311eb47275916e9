// Keeps the marks, the tree and the open tab up to date with the two editors.

import { announce, byId } from "./dom";
import { Editor } from "./editor";
import { Generator, type Program } from "./generator";
import { pgen } from "./language";
import type { Methods, Problem, Texts } from "./protocol";
import { Tabs } from "./tabs";
import { TreeView } from "./tree";
import { Views } from "./views";

/** A grammar is compiled after this many milliseconds without an edit. */
const PAUSE = 200;

export class Session {
  #grammar = new Editor("grammar", pgen);
  #input = new Editor("input");
  #tree = new TreeView(byId("rows", HTMLElement));
  #tabs = new Tabs(byId("tabs", HTMLElement));
  #views: Views;
  #generator: Generator;
  /** The timer of a grammar that is waiting for its pause. */
  #timer: number | undefined;
  #isParsing = false;

  constructor(program: Program) {
    this.#views = new Views(program);
    this.#generator = new Generator(program);
    this.#grammar.onEdit = () => this.#grammarEdited();
    this.#input.onEdit = () => void this.#parse();
    this.#input.onMove = () => this.#follow();
    this.#tabs.onChange = () => void this.#showTab().then(() => this.#follow());
    this.#tree.onPick = (row) => {
      this.#input.shade(row);
      this.#input.reveal(row);
    };
  }

  get texts(): Texts {
    return { grammar: this.#grammar.text, input: this.#input.text };
  }

  set texts({ grammar, input }: Texts) {
    this.#grammar.text = grammar;
    this.#input.text = input;
  }

  /** Each grammar gets a new worker, so a slow one holds up no other, and none is kept. */
  #grammarEdited(): void {
    this.#generator.stop();
    this.#setBusy(true);
    window.clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => {
      this.#timer = undefined;
      void this.#parse();
      void this.#showTab();
    }, PAUSE);
  }

  /** One request is out at a time, and the edits made meanwhile all go into the next. */
  async #parse(): Promise<void> {
    if (this.#isParsing || this.#timer !== undefined) return;
    this.#isParsing = true;
    this.#setBusy(true);
    try {
      let asked: Texts, answer;
      do {
        asked = this.texts;
        answer = await this.#generator.ask("parse", asked);
      } while (answer && asked.input !== this.#input.text);
      if (answer) this.#show(answer, asked.input);
    } catch (error) {
      this.#show({ problems: [], input: null }, "");
      byId("verdict", HTMLElement).textContent = "The generator has failed.";
      announce(String(error));
    } finally {
      this.#isParsing = false;
    }
  }

  #show({ problems, input }: Methods["parse"]["answer"], text: string): void {
    this.#grammar.mark(problems);
    this.#input.mark(input?.problems ?? []);
    this.#input.colour(input?.highlights ?? []);
    this.#tree.show(input?.rows ?? [], text);
    this.#follow();
    this.#setBusy(false);
    byId("verdict", HTMLElement).textContent = input
      ? verdict(input.problems)
      : `The grammar has ${countErrors(problems)}.`;
  }

  #follow(): void {
    const row = this.#tree.follow(this.#input.cursor);
    // Shading the root would only colour the whole input.
    this.#input.shade(row?.depth ? row : undefined);
  }

  #showTab(): Promise<void> {
    return this.#views.show(this.#tabs.selected, this.#grammar.text);
  }

  #setBusy(isBusy: boolean): void {
    const verdict = byId("verdict", HTMLElement);
    verdict.ariaBusy = String(isBusy);
    if (isBusy) verdict.textContent = "Working…";
  }
}

function verdict(problems: Problem[]): string {
  if (problems.length === 0) return "The input parses.";
  if (problems.every((it) => it.severity === "info")) return "The input needs a Rust function.";
  return `The input has ${countErrors(problems)}.`;
}

function countErrors(problems: Problem[]): string {
  const count = problems.filter((problem) => problem.severity === "error").length;
  return count === 1 ? "1 error" : `${count} errors`;
}
