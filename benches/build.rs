//! Runs the peers' generators, and wraps the grammar files that are named.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// CPython's grammar is under another licence, so the user supplies it.
const GRAMMAR_VARIABLE: &str = "PGEN_CPYTHON_GRAMMAR";
/// So are the productions of the Java Language Specification.
const JAVA_VARIABLE: &str = "PGEN_JAVA_GRAMMARS";
const TEMPLATE: &str = "src/python/cpython_grammar.rs.in";

fn main() -> Result<(), Box<dyn Error>> {
    lelwel::build("src/json/with_lelwel/json.llw");
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;

    println!("cargo::rustc-check-cfg=cfg(java_grammars)");
    println!("cargo::rerun-if-env-changed={JAVA_VARIABLE}");
    if let Some(folder) = env::var_os(JAVA_VARIABLE).filter(|folder| !folder.is_empty()) {
        wrap_java_grammars(Path::new(&folder))?;
    }

    println!("cargo::rustc-check-cfg=cfg(cpython_grammar)");
    println!("cargo::rerun-if-env-changed={GRAMMAR_VARIABLE}");
    match env::var_os(GRAMMAR_VARIABLE) {
        Some(path) if !path.is_empty() => wrap_cpython_grammar(Path::new(&path)),
        _ => Ok(()),
    }
}

fn wrap_java_grammars(folder: &Path) -> Result<(), Box<dyn Error>> {
    let module = |(name, file)| {
        format!(
            "pgen::grammar! {{ mod {name}; #![allow(unused)] include {:?}; }}\n",
            folder.join(file)
        )
    };
    let modules = [("published", "java.pgen"), ("compact", "java-compact.pgen")].map(module);
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("java_grammars.rs"), modules.concat())?;
    println!("cargo::rustc-cfg=java_grammars");
    Ok(())
}

fn wrap_cpython_grammar(path: &Path) -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let grammar = fs::read(path).map_err(|error| {
        let path = path.display();
        format!("{GRAMMAR_VARIABLE}: cannot read {path} (give an absolute path): {error}")
    })?;
    // Not `fs::copy`: a read-only original would give a copy that the next build cannot replace.
    let copy = out.join("Grammar");
    fs::write(&copy, grammar)?;

    let template = fs::read_to_string(TEMPLATE)?.replace("$PATH", &format!("{copy:?}"));
    let fill = |name, options| template.replace("$NAME", name).replace("$OPTIONS", options);
    let modules = fill("full", "") + &fill("collapsed", "#![collapse]");
    fs::write(out.join("cpython_grammars.rs"), modules)?;

    println!("cargo::rerun-if-changed={TEMPLATE}");
    println!("cargo::rerun-if-changed={}", path.display());
    println!("cargo::rustc-env=CPYTHON_GRAMMAR_COPY={}", copy.display());
    println!("cargo::rustc-cfg=cpython_grammar");
    Ok(())
}
