//! A package that depends on this checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Package {
    pub folder: PathBuf,
}

/// All packages share it, so that pgen is built once.
pub fn target_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("tools/target")
}

impl Package {
    pub fn new(name: &str, files: &[(&str, &str)]) -> Package {
        let (checkout, folder) = (env!("CARGO_MANIFEST_DIR"), target_folder().with_file_name(name));
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n\
             [dependencies]\npgen-parser.path = {checkout:?}\n"
        );
        fs::create_dir_all(folder.join("src")).unwrap();
        fs::copy(Path::new(checkout).join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        for (path, text) in files.iter().chain(&[("Cargo.toml", &*manifest)]) {
            fs::write(folder.join(path), text).unwrap();
        }
        Package { folder }
    }

    /// What Cargo prints, if it succeeds.
    #[track_caller]
    pub fn cargo(&self, arguments: &[&str]) -> String {
        self.cargo_with(&[], arguments)
    }

    /// The same with these environment variables.
    #[track_caller]
    pub fn cargo_with(&self, variables: &[(&str, &str)], arguments: &[&str]) -> String {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.envs(variables.iter().copied());
        cargo.args(arguments).arg("--offline").current_dir(&self.folder);
        let output = cargo.env("CARGO_TARGET_DIR", target_folder()).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success(), "{printed}");
        printed
    }
}
