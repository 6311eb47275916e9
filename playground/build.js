// Builds the page into dist/. `--serve` then serves it on this machine alone, and `--debug` makes
// the generator sooner and slower.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import * as esbuild from "esbuild";

const TARGET = "wasm32-unknown-unknown";
const here = fileURLToPath(new URL(".", import.meta.url));
const dist = join(here, "dist");

/**
 * Runs a program in the crate's folder, and returns its output.
 * @param {string} program
 * @param {string[]} args
 * @returns {string}
 */
function run(program, ...args) {
  const cwd = join(here, "wasm");
  return execFileSync(program, args, {
    cwd,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
}

/**
 * Builds the generator, and returns the path of its module.
 * @param {boolean} isDebug
 * @returns {string}
 */
function buildGenerator(isDebug) {
  if (!existsSync(run("rustc", "--print", "target-libdir", "--target", TARGET).trim())) {
    run("rustup", "target", "add", TARGET);
  }
  run("cargo", "build", "--profile", isDebug ? "dev" : "release");
  /** @type {{ target_directory: string }} */
  const metadata = JSON.parse(run("cargo", "metadata", "--no-deps", "--format-version", "1"));
  return join(
    metadata.target_directory,
    TARGET,
    isDebug ? "debug" : "release",
    "pgen_playground.wasm",
  );
}

const { values } = parseArgs({
  options: { serve: { type: "boolean" }, debug: { type: "boolean" } },
});
const generator = buildGenerator(values.debug ?? false);
const context = await esbuild.context({
  absWorkingDir: here,
  entryPoints: ["src/index.html", "src/main.ts", "src/style.css", "src/worker.ts"],
  loader: { ".html": "copy", ".pgen": "text" },
  outdir: dist,
  bundle: true,
  minify: true,
});
await context.rebuild();
copyFileSync(generator, join(dist, "pgen.wasm"));
if (values.serve) {
  const { port } = await context.serve({ host: "127.0.0.1", servedir: dist });
  console.log(`The playground is at http://127.0.0.1:${port}/`);
} else {
  await context.dispose();
}
