//! Knows the grammar files of other parser generators by their names. Read as CPython's format,
//! they would get errors that say nothing of the real mistake.

use std::path::Path;

use crate::failure::{Failure, Outcome};

/// Fails if `path` names a file of another tool, and says where to go from there.
pub fn refuse(path: &Path) -> Outcome {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let (tool, advice) = match extension.as_str() {
        "pest" => ("pest", "docs/coming-from.md#from-pest shows how to write it for pgen"),
        "lalrpop" => ("LALRPOP", "docs/coming-from.md#from-lalrpop shows how to write it for pgen"),
        "y" | "yy" => (
            "yacc or Bison",
            "docs/coming-from.md#from-lalrpop shows how to write an LR grammar for pgen",
        ),
        "g4" => ("ANTLR", "`pgen import` turns it into a .pgen file"),
        _ => return Ok(()),
    };
    let name = path.display();
    Err(Failure::Wrong(format!(
        "`{name}` is a grammar for {tool}, which is not pgen's format\n{advice}"
    )))
}
