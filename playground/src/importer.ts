// The dialog that runs `pgen import` on pasted text.

import { announce, byId } from "./dom";
import { Generator, type Program } from "./generator";

export function setUpImport(program: Program, onImported: (grammar: string) => void): void {
  const dialog = byId("import-dialog", HTMLDialogElement);
  const messages = byId("import-messages", HTMLElement);
  const generator = new Generator(program);

  async function run(): Promise<void> {
    const pasted = ["first", "second"]
      .map((name) => [`${name}.g4`, byId(`import-${name}`, HTMLTextAreaElement).value] as const)
      .filter(([, text], index) => index === 0 || text.trim() !== "");
    const files = Object.fromEntries(pasted);
    generator.stop();
    messages.textContent = "Importing…";
    const answer = await generator.ask("command", {
      arguments: ["import", ...Object.keys(files)],
      files,
    });
    if (!answer) return;
    messages.textContent = answer.messages;
    if (answer.output === "") return;
    onImported(answer.output);
    // The dialog stays open while it has something to be read.
    if (answer.messages === "") dialog.close();
    else messages.prepend("The grammar is in the editor now.\n\n");
    announce("The grammar is imported.");
  }

  byId("import", HTMLElement).onclick = () => dialog.showModal();
  byId("import-run", HTMLElement).onclick = () =>
    run().catch((error: Error) => (messages.textContent = error.message));
  byId("import-close", HTMLElement).onclick = () => dialog.close();
  dialog.onclose = () => generator.stop();
}
