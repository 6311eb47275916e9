// The panel under the tabs. Beside the tree, it shows what `pgen doc` and `pgen dump` print.

import { byId } from "./dom";
import { Generator, type Program } from "./generator";

/** A longer listing is cut, since laying it out would freeze the page. */
const SHOWN = 200_000;

export class Views {
  #generator: Generator;
  #panel = byId("panel", HTMLElement);
  #tree = byId("rows", HTMLElement);
  #listing = byId("listing", HTMLElement);
  #page = byId("page", HTMLIFrameElement);

  constructor(program: Program) {
    this.#generator = new Generator(program);
  }

  /** `tab` is `tree`, `diagrams`, or a stage of `pgen dump`. */
  async show(tab: string, grammar: string): Promise<void> {
    this.#generator.stop();
    this.#panel.setAttribute("aria-labelledby", tab);
    if (tab === "tree") return this.#only(this.#tree);
    this.#panel.ariaBusy = "true";
    const command = tab === "diagrams" ? ["doc"] : ["dump", "--stage", tab];
    const request = { arguments: [...command, "grammar.pgen"], files: { "grammar.pgen": grammar } };
    const answer = await this.#generator
      .ask("command", request)
      .catch((error: Error) => ({ succeeded: false, output: "", messages: error.message }));
    if (!answer) return;
    if (answer.succeeded && tab === "diagrams") {
      // Without a base of its own, a link to a rule would load this page into the frame.
      this.#page.srcdoc = answer.output.replace("<head>", '<head><base href="about:srcdoc">');
      return this.#only(this.#page);
    }
    const text = answer.succeeded ? answer.output : answer.messages;
    const cut = text.length > SHOWN ? "\n… `pgen dump` prints the rest." : "";
    this.#listing.textContent = text.slice(0, SHOWN) + cut;
    this.#only(this.#listing);
  }

  #only(shown: HTMLElement): void {
    for (const view of [this.#tree, this.#listing, this.#page]) view.hidden = view !== shown;
    this.#panel.ariaBusy = "false";
  }
}
