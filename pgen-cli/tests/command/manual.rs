//! Runs the commands in the manual. `BLESS=1 cargo test -p pgen-cli manual` rewrites
//! their output.
//!
//! A block that opens with `text NAME` is a file. In a `console` block each line after `$ ` is
//! a command, and the lines under it are its output, then its errors. A line that ends in `…`
//! stands for any line that starts that way. A `walk` block shows the moves for the input that its
//! first line names, by the table that was printed last.

use crate::support::Folder;
use crate::walk::walk;

#[test]
fn every_example_prints_what_the_page_shows() {
    check_page("command.md");
    check_page("antlr.md");
    check_page("architecture.md");
}

fn check_page(name: &str) {
    let path = format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(page.contains("```console\n$ "));
    let (mut folder, mut table) = (Folder::new(), String::new());
    let mut parts: Vec<_> = page.split("```").map(str::to_owned).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if let Some(name) = language.strip_prefix("text ") {
            folder = folder.and(name, text);
        } else if language == "console" {
            let examples = block.trim_end().split("\n$ ").skip(1);
            *block = examples.fold("console\n".to_owned(), |all, it| all + &rerun(&folder, it));
            if let Some((_, printed)) = block.split_once("--stage table\n") {
                table = printed.to_owned();
            }
        } else if language == "walk" {
            *block = "walk\n".to_owned() + &walk(&table, text.lines().next().unwrap());
        } else if language == "stored" || text.starts_with("text -> ") {
            // The library's own tests hold the one, and the other is a diagram.
        } else if language == "lua" || text.starts_with("[language-server.pgen]") {
            // These set editors up. `tests/neovim.lua` runs the first.
        } else {
            // `.ci/package` runs this one.
            assert_eq!(text, "cargo install --path pgen-cli\n", "a block that nothing tests");
        }
    }
    let real = parts.join("```");
    if std::env::var_os("BLESS").is_some() {
        return std::fs::write(path, real).unwrap();
    }
    let difference = page.lines().zip(real.lines()).find(|(shown, real)| shown != real);
    assert!(page == real, "{name} is out of date; set BLESS=1 to rewrite it: {difference:#?}");
}

/// The example with the output that its command has now.
fn rerun(folder: &Folder, example: &str) -> String {
    let mut shown = example.lines();
    let command = shown.next().unwrap();
    let (echo, pgen) = command.split_once(" | pgen ").unwrap_or(("''", &command["pgen ".len()..]));
    let input = echo.split('\'').nth(1).unwrap();
    let line_end = if echo.starts_with("echo -n ") { "" } else { "\n" };
    let run = folder.feed(pgen, format!("{input}{line_end}"));
    let is_failure = example.contains("error:") || example.contains("FAILED");
    assert_eq!(run.code != 0, is_failure, "{command}\n{}", run.err);
    let mut real = format!("$ {command}\n");
    for line in (run.out + &run.err).trim_end().lines() {
        let abridges =
            |it: &&str| it.strip_suffix('…').is_some_and(|start| line.starts_with(start));
        real = real + shown.next().filter(abridges).unwrap_or(line) + "\n";
    }
    real
}
