//! Compiles the grammar whose language is served.

use crate::disk::Disk;
use crate::failure::Failure;
use crate::grammar::Location;
use crate::lsp::snapshot::Snapshot;
use crate::report;
use crate::runtime::Runtime;

pub struct Build {
    pub snapshot: Snapshot,
    /// The parser, unless the grammar has errors.
    pub runtime: Option<Runtime>,
    /// What `pgen parse` would have printed of the grammar.
    pub report: String,
}

impl Build {
    pub fn new(location: &Location, start: Option<&str>) -> Build {
        let snapshot = Snapshot::default();
        let (runtime, report) = report::capture(|| {
            let loaded = snapshot.load(location, &Disk);
            loaded.and_then(|mut it| Runtime::new(&mut it, start)).map_err(Failure::exit).ok()
        });
        Build { snapshot, runtime, report: report.trim_end().to_owned() }
    }
}
