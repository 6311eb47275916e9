//! The size of the tables that the larger grammars put in a program.

use crate::options::Options;
use crate::targets::{Goal::AtMost, Targets};
use crate::with_pgen::table_bytes;
use crate::{Result, table};

pub fn run(_: &Options, targets: &mut Targets) -> Result<()> {
    println!("## Tables, kB\n");
    let grammars = [
        ("SQL, the example", table_bytes::<crate::sql::grammar::Grammar>(), Some(500.0)),
        ("JavaScript, the example", table_bytes::<crate::javascript::grammar::Grammar>(), None),
        #[cfg(java_grammars)]
        ("Java, compact", table_bytes::<crate::java::Compact>(), Some(500.0)),
        #[cfg(java_grammars)]
        ("Java, the specification's", table_bytes::<crate::java::Published>(), None),
    ];
    let mut rows = Vec::new();
    for (name, bytes, goal) in grammars {
        let kilobytes = bytes as f64 / 1000.0;
        rows.push(vec![name.to_owned(), format!("{kilobytes:.0}")]);
        if let Some(goal) = goal {
            targets.add(&format!("Tables in kB: {name}"), AtMost(goal), Some([kilobytes]));
        }
    }
    table::print(&["Grammar", "kB"], &rows);
    Ok(())
}
