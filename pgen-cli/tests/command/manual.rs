//! Runs the examples in the command's pages. `BLESS=1 cargo test -p pgen-cli manual` rewrites
//! their output.
//!
//! A block that opens with `text NAME` is a file. In a `console` block each line after `$ ` is
//! a command, and the lines under it are its output, then its errors. A line that ends in `…`
//! stands for any line that starts that way.

use crate::support::Folder;

#[test]
fn every_example_prints_what_the_page_shows() {
    check_page("command.md");
    check_page("antlr.md");
}

fn check_page(name: &str) {
    let path = format!("{}/../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(page.contains("```console\n$ "));
    let mut folder = Folder::new();
    let mut parts: Vec<_> = page.split("```").map(str::to_owned).collect();
    for block in parts.iter_mut().skip(1).step_by(2) {
        let (language, text) = block.split_once('\n').unwrap();
        if let Some(name) = language.strip_prefix("text ") {
            folder = folder.and(name, text);
        } else if language == "console" {
            let examples = block.trim_end().split("\n$ ").skip(1);
            *block = examples.fold("console\n".to_owned(), |all, it| all + &rerun(&folder, it));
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
    let piped = command.strip_prefix("echo '").and_then(|rest| rest.split_once("' | "));
    let (input, pgen) = piped.unwrap_or(("", command));
    let run = folder.feed(pgen.strip_prefix("pgen ").unwrap(), format!("{input}\n"));
    assert_eq!(run.code != 0, example.contains("error:"), "{command}\n{}", run.err);
    let mut real = format!("$ {command}\n");
    for line in (run.out + &run.err).trim_end().lines() {
        let abridges =
            |it: &&str| it.strip_suffix('…').is_some_and(|start| line.starts_with(start));
        real = real + shown.next().filter(abridges).unwrap_or(line) + "\n";
    }
    real
}
