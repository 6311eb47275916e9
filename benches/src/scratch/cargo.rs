//! Writes a recipe to a temporary folder and runs cargo on it.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use tempfile::TempDir;

use super::Recipe;
use crate::Result;

const MANIFEST: &str = r#"
[package]
name = "scratch"
version = "0.0.0"
edition = "2024"

[workspace]

[profile.release]
strip = true

# pgen comes by path, and cargo would compile it incrementally, which it does for no peer.
[profile.dev.package."*"]
incremental = false

[dependencies]
"#;

/// The text comes from outside, or the optimiser could drop the parser.
const MAIN: &str = "
use std::hint::black_box;

mod grammar;

fn main() -> std::process::ExitCode {
    let text = black_box(std::io::read_to_string(std::io::stdin()).unwrap());
    let valid = $ACCEPTS;
    u8::from(!valid).into()
}
";

pub struct Crate {
    pub recipe: Recipe,
    folder: TempDir,
}

impl Crate {
    /// Also downloads the dependencies, so that no timing includes that.
    pub fn new(recipe: Recipe) -> Result<Self> {
        let this = Self { recipe, folder: TempDir::new()? };
        let recipe = &this.recipe;
        fs::create_dir(this.path("src"))?;
        fs::write(this.path("Cargo.toml"), [MANIFEST, &recipe.dependencies].concat())?;
        // The same versions as in the other sections.
        fs::write(this.path("Cargo.lock"), include_str!("../../Cargo.lock"))?;
        fs::write(this.path("src/main.rs"), MAIN.replace("$ACCEPTS", recipe.accepts))?;
        for (name, text) in &recipe.files {
            fs::write(this.path("src").join(name), text)?;
        }
        this.cargo(&["fetch"])?;
        Ok(this)
    }

    pub fn clean_build(&self) -> Result<f64> {
        self.cargo(&["clean", "--offline"])?;
        self.debug_build()
    }

    /// Respells Python's `pass`. The edit has to change the tables: after one that does not,
    /// incremental compilation would have next to nothing to do.
    pub fn rebuild_after_edit(&self) -> Result<f64> {
        let path = self.path("src").join(self.recipe.files[0].0);
        let before = fs::read_to_string(&path)?;
        let after = before.replace("'pass", "'passx").replace("\"pass", "\"passx");
        if after == before {
            return Err(format!("{} has no `pass` keyword to edit", self.recipe.name).into());
        }
        fs::write(path, after)?;
        let old_program = fs::read(self.program("debug"))?;
        let seconds = self.debug_build()?;
        if fs::read(self.program("debug"))? == old_program {
            return Err(format!("{} was not rebuilt after an edit", self.recipe.name).into());
        }
        Ok(seconds)
    }

    pub fn stripped_size(&self) -> Result<u64> {
        self.cargo(&["build", "--offline", "--release"])?;
        self.check_program("release")?;
        Ok(fs::metadata(self.program("release"))?.len())
    }

    fn debug_build(&self) -> Result<f64> {
        let start = Instant::now();
        self.cargo(&["build", "--offline"])?;
        let seconds = start.elapsed().as_secs_f64();
        self.check_program("debug")?;
        Ok(seconds)
    }

    fn check_program(&self, profile: &str) -> Result<()> {
        let mut child = Command::new(self.program(profile)).stdin(Stdio::piped()).spawn()?;
        child.stdin.take().expect("it is piped").write_all(self.recipe.sample.as_bytes())?;
        if !child.wait()?.success() {
            return Err(format!("the {} program rejects valid input", self.recipe.name).into());
        }
        Ok(())
    }

    fn cargo(&self, arguments: &[&str]) -> Result<()> {
        let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
            .args(arguments)
            .current_dir(self.folder.path())
            // A shared folder or a compiler cache would make a clean build less than clean.
            .env("CARGO_TARGET_DIR", self.path("target"))
            .env("CARGO_BUILD_BUILD_DIR", self.path("target"))
            .env("RUSTC_WRAPPER", "")
            .output()?;
        if !output.status.success() {
            let (command, errors) = (arguments.join(" "), String::from_utf8_lossy(&output.stderr));
            return Err(
                format!("`cargo {command}` failed for {}:\n{errors}", self.recipe.name).into()
            );
        }
        Ok(())
    }

    fn program(&self, profile: &str) -> PathBuf {
        self.path(&format!("target/{profile}/scratch{}", env::consts::EXE_SUFFIX))
    }

    fn path(&self, relative: &str) -> PathBuf {
        self.folder.path().join(relative)
    }
}
