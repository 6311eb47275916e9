// Starts the page, and gives the toolbar its actions.

import { announce, byId } from "./dom";
import { EXAMPLES, FIRST_EXAMPLE } from "./examples";
import { Generator, loadProgram } from "./generator";
import { setUpImport } from "./importer";
import { fromFragment, toFragment } from "./link";
import { Session } from "./session";

async function start(): Promise<void> {
  const program = await loadProgram();
  const session = new Session(program);

  const menu = byId("examples", HTMLSelectElement);
  menu.append(...Array.from(EXAMPLES.keys(), (name) => new Option(name)));
  menu.onchange = () => (session.texts = EXAMPLES.get(menu.value) ?? session.texts);

  setUpImport(program, (grammar) => (session.texts = { ...session.texts, grammar }));
  copyOnClick("copy-link", "The link", async () => {
    history.replaceState(null, "", await toFragment(session.texts));
    return location.href;
  });
  copyOnClick("copy-rust", "The program", async () => {
    const generator = new Generator(program);
    return (await generator.ask("rust", session.texts).finally(() => generator.stop())) ?? "";
  });

  const followLink = async (): Promise<void> => {
    try {
      session.texts = location.hash ? await fromFragment(location.hash) : FIRST_EXAMPLE;
    } catch {
      if (session.texts.grammar === "") session.texts = FIRST_EXAMPLE;
      announce("The link is damaged.");
    }
  };
  window.onhashchange = followLink;
  await followLink();
}

function copyOnClick(id: string, what: string, make: () => Promise<string>): void {
  byId(id, HTMLElement).onclick = async () => {
    try {
      await navigator.clipboard.writeText(await make());
      announce(`${what} is copied.`);
    } catch (error) {
      announce(`${what} could not be copied. ${error}`);
    }
  };
}

start().catch((error: unknown) => announce(`The playground cannot start. ${error}`));
