// Tries the built page in Chromium: the one that CHROMIUM names, or else the one on the PATH.
// With SCREENSHOT=FILE.png, it also takes the README's picture.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";
import { fileURLToPath } from "node:url";

import * as esbuild from "esbuild";
import { chromium } from "playwright-core";

const onPath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
});
const server = await esbuild.context({});
const servedir = fileURLToPath(new URL("../dist", import.meta.url));
const address = `http://127.0.0.1:${(await server.serve({ host: "127.0.0.1", port: 0, servedir })).port}/`;

/** @type {import("playwright-core").Page} */
let page;
/** @type {string[]} What no test may cause: errors, dialogs, and requests to anywhere else. */
let faults;

beforeEach(async () => {
  const permissions = ["clipboard-read", "clipboard-write"];
  page = await browser.newPage({ permissions, viewport: { width: 1100, height: 640 } });
  page.setDefaultTimeout(60_000);
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("request", (it) => it.url().includes(address) || faults.push(it.url()));
  await page.goto(address);
  await verdict();
});

afterEach(async () => {
  await page.context().close();
  assert.deepEqual(faults, []);
});

after(() => Promise.all([browser.close(), server.dispose()]));

/** @returns {Promise<string>} What the page says of its texts, once it has done its work. */
function verdict() {
  return page.locator("#verdict[aria-busy=false]").innerText();
}

/**
 * Replaces an editor's text, as pasting does.
 * @param {"Grammar" | "Input"} name
 * @param {string} text
 */
async function paste(name, text) {
  await page.getByRole("textbox", { name, exact: true }).focus();
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("ControlOrMeta+v");
}

/**
 * @param {string} selector
 * @returns {Promise<string[]>}
 */
function texts(selector) {
  return page.locator(selector).allTextContents();
}

/**
 * @param {string} name
 * @returns {Promise<string>} The tab's listing.
 */
async function openTab(name) {
  await page.getByRole("tab", { name, exact: true }).click();
  await page.locator("#panel[aria-busy=false]").waitFor();
  return (await texts("#listing")).join("");
}

/**
 * @param {string} name
 * @returns {Promise<string>} What the button has put on the clipboard.
 */
async function copy(name) {
  await page.getByRole("button", { name }).click();
  await page.getByText("is copied").waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}

test("every example parses, with no network", async () => {
  await page.context().setOffline(true);
  const roots = [];
  for (const name of (await texts("#examples option")).slice(1)) {
    await page.getByLabel("Examples").selectOption(name);
    assert.equal(await verdict(), "The input parses.", name);
    assert.deepEqual(await texts("#grammar-problems li"), [], name);
    roots.push((await texts("#row-0"))[0]);
  }
  assert.deepEqual(roots.slice(0, 3), ["program", "value", "document"]);
});

test("errors are marked in both editors, and their fixes work", async () => {
  await paste("Grammar", 'skip SPACE = " ";\r\ns: "🦀" itme ";";\r\nitem: "x";');
  assert.equal(await verdict(), "The grammar has 1 error.");
  assert.deepEqual(await texts("#grammar .cm-lintRange-error"), ["itme"]);
  await page.getByRole("button", { name: "Change to `item`" }).click();
  await paste("Input", "🦀 x ; x");
  assert.equal(await verdict(), "The input has 1 error.");
  assert.deepEqual(await texts("#input .cm-lintRange-error"), ["x"]);
  await paste("Input", "🦀 x");
  await page.getByRole("button", { name: "Insert `;`" }).click();
  assert.equal(await verdict(), "The input parses.");
});

test("the tree follows the cursor, and the input follows the tree", async () => {
  await paste("Input", "let ab = 1 + 2;");
  await verdict();
  assert.deepEqual(await texts("#input .keyword"), ["let"]);
  for (const key of ["Home", ...Array(5).fill("ArrowRight")]) await page.keyboard.press(key);
  await page.getByRole("treeitem", { name: 'name: NAME "ab"', selected: true }).waitFor();
  await page.getByRole("treeitem", { name: "value: sum" }).click();
  assert.equal((await texts("#input .chosen")).join(""), "1 + 2");
  await page.keyboard.press("ArrowLeft");
  assert.equal((await texts("#input .chosen")).join(""), "let ab = 1 + 2");
});

test("a deep tree is shown around the cursor", async () => {
  await paste("Input", `print ${"1 +\n".repeat(10_000)}1;`);
  assert.equal(await verdict(), "The input parses.");
  assert.deepEqual(await texts("#rows [aria-selected=true]"), ['";"']);
  assert.ok((await page.getByRole("treeitem").count()) <= 600);
});

test("the tabs show each stage, and the diagrams", async () => {
  await paste("Grammar", 'list: item ("," item)*; item: "x";');
  await verdict();
  assert.match(await openTab("NFA"), /ε/);
  assert.match(await openTab("DFA"), /^list:\n(  \d: [^ε\n]*\n){4}item:/);
  assert.match(await openTab("Simplified DFA"), /^list:\n(  \d: .*\n){2}item:/);
  assert.equal(await openTab("FIRST"), 'list: "x"\nitem: "x"\n');
  await paste("Grammar", 'list: item+; item: "y";');
  await page.locator("#listing", { hasText: 'item: "y"' }).waitFor();
  await openTab("Diagrams");
  const frame = page.frameLocator("#page");
  await frame.locator("nav").getByRole("link", { name: "item" }).click();
  await frame.locator("#rule-item:target svg").waitFor();
});

test("a link holds both texts, and a damaged one says so", async () => {
  await paste("Grammar", 's: "é🦀&#";');
  await paste("Input", "é🦀&#");
  const link = await copy("Copy link");
  await page.goto("about:blank");
  await page.goto(link);
  assert.equal(await verdict(), "The input parses.");
  assert.deepEqual(await texts(".cm-line"), ['s: "é🦀&#";', "é🦀&#"]);
  await page.goto(link.slice(0, -9));
  await page.getByText("The link is damaged.").waitFor();
});

test("copy as Rust gives a program", async () => {
  await paste("Grammar", 's: "\\"";');
  await paste("Input", '"');
  const program = await copy("Copy as Rust");
  assert.ok(program.startsWith('pgen::grammar! {\n    pub mod lang;\n\n    s: "\\"";\n}'), program);
  assert.ok(program.includes('let text = "\\"";'), program);
});

test("pasted ANTLR grammars are imported", async () => {
  await paste("Input", "hello world");
  await page.getByRole("button", { name: "Import .g4" }).click();
  const run = () => page.getByRole("button", { name: "Import", exact: true }).click();
  await page
    .getByLabel(".g4 file")
    .fill("parser grammar P; options { tokenVocab=L; } greeting: HI ID;");
  await run();
  await page.getByText("there is no file `L.g4`").waitFor();
  await page
    .getByLabel("Its lexer")
    .fill("lexer grammar L; HI: 'hello'; ID: [a-z]+; WS: ' ' -> skip;");
  await run();
  await page.getByText("The grammar is imported.").waitFor();
  assert.equal(await verdict(), "The input parses.");
  assert.deepEqual(await texts("#row-0"), ["greeting"]);
});

test("users' text stays text", async () => {
  const attack = "</pre><img src=x onerror=alert(1)><script>alert(1)</script>";
  await paste("Grammar", `token T = r"[^!]+";\n/// ${attack}\ns: T | "!${attack}" "${attack}!";`);
  await paste("Input", attack);
  await verdict();
  assert.deepEqual(await texts("#row-1"), [`T "${attack}"`]);
  await paste("Input", `!${attack}`);
  await verdict();
  assert.match((await texts("#input-problems li")).join(), /<img src=x/);
  assert.ok((await openTab("FIRST")).includes(attack));
  await openTab("Diagrams");
  await page.frameLocator("#page").locator("p", { hasText: attack }).waitFor();
  for (const frame of page.frames()) {
    assert.equal(await frame.locator("img[src=x], body script").count(), 0);
  }
});

test("a slow grammar neither freezes the page nor holds up the next", async () => {
  const tokens = Array.from({ length: 2000 }, (_, n) => `token T${n} = r"[ab]*a[ab]{12}${n}";\n`);
  const started = page.waitForEvent("worker");
  await paste("Grammar", `${tokens.join("")}s: T0;`);
  const stopped = (await started).waitForEvent("close");
  await paste("Input", "typed meanwhile");
  assert.deepEqual(await texts("#input .cm-line"), ["typed meanwhile"]);
  assert.deepEqual(await texts("#verdict"), ["Working…"]);
  await paste("Grammar", 's: "typed meanwhile";');
  assert.equal(await verdict(), "The input parses.");
  await stopped;
});

test("the keyboard reaches everything, on a narrow screen too", async () => {
  await page.setViewportSize({ width: 320, height: 600 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  const stops = [
    "examples",
    "import",
    "copy-link",
    "copy-rust",
    "grammar",
    "input",
    "tree",
    "rows",
  ];
  for (const id of stops) {
    await page.keyboard.press("Tab");
    assert.equal(await page.evaluate(() => document.activeElement?.closest("[id]")?.id), id);
  }
  await page.keyboard.press("ArrowDown");
  assert.deepEqual(await texts("#rows [aria-selected=true]"), ["binding"]);
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("ArrowLeft");
  await page.getByRole("tabpanel", { name: "FIRST" }).getByText('statement: "let"').waitFor();
});

test("the README's picture", { skip: !process.env.SCREENSHOT }, async () => {
  await paste("Input", "let pi = 3.14;\nprint pi * (5 ^ 2 - 3 ^ 2;\nprint -pi;");
  assert.equal(await verdict(), "The input has 1 error.");
  for (const key of ["ArrowUp", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await page.screenshot({ path: process.env.SCREENSHOT });
});
