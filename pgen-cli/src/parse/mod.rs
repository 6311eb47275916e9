//! `pgen parse`.

mod trace;

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressFinish};
use pgen_core::source::decode;
use serde_json::json;

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;
use crate::report;
use crate::runtime::{Error, Findings, Runtime, Tree};

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    grammar: Location,
    /// The inputs; `-` is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// How to print the trees
    #[arg(long, default_value = "tree")]
    format: Format,
    /// The rule to start with; any rule will do
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
    /// Show each push, shift and pop, up to the first error
    #[arg(long)]
    trace: bool,
    /// Only check: print no trees
    #[arg(short, long)]
    quiet: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// An indented outline, with spans
    Tree,
    /// One line for each file
    Sexp,
    /// One object for each file, with trivia and errors
    Json,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    if options.files.iter().filter(|path| is_standard_input(path)).count() > 1 {
        return Err(Failure::Misuse("standard input, `-`, can be read only once".to_owned()));
    }
    let runtime = Runtime::new(&mut options.grammar.load()?, options.start.as_deref())?;
    let files = options.files.len();
    // It draws nothing unless standard error is a terminal.
    let progress = match options.quiet && !options.trace && files > 1 {
        true => ProgressBar::new(files as u64).with_finish(ProgressFinish::AndClear),
        false => ProgressBar::hidden(),
    };
    let mut session = Session { options, runtime, progress, wrong: 0, unjudged: 0 };
    let printed = options.files.iter().try_for_each(|path| session.file(path, out));
    match (printed, session.wrong, session.unjudged) {
        (Err(error), ..) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        (_, 0, 0) => Ok(()),
        (_, 0, unjudged) => Err(Failure::Misuse(format!(
            "{} can be parsed only by a program that has the functions",
            report::count(unjudged, "file")
        ))),
        (Ok(()), wrong, _) if files > 1 => {
            Err(Failure::Wrong(format!("{wrong} of {files} files failed")))
        }
        _ => Err(Failure::Reported),
    }
}

struct Session<'a> {
    options: &'a Options,
    runtime: Runtime,
    progress: ProgressBar,
    /// How many files have errors or cannot be read.
    wrong: usize,
    /// How many need a Rust function.
    unjudged: usize,
}

impl Session<'_> {
    /// Fails only if the output does: one file's errors do not keep the next from being parsed.
    fn file(&mut self, path: &Path, out: &mut impl Write) -> io::Result<()> {
        self.progress.inc(1);
        let name = if is_standard_input(path) { "<stdin>".into() } else { path.to_string_lossy() };
        let is_bytes = self.runtime.analysis.grammar.is_bytes;
        let checked =
            |bytes| if is_bytes { Ok(bytes) } else { decode(bytes).map(String::into_bytes) };
        let text = match read(path).and_then(checked) {
            Ok(text) => text,
            Err(why) => {
                self.wrong += 1;
                self.progress.suspend(|| report::error(&format!("cannot read `{name}`: {why}")));
                return Ok(());
            }
        };
        let Findings { tree, errors } = self.runtime.recover(&text);
        // The errors come last, where a long tree does not push them off the screen.
        let printed = tree.as_ref().map_or(Ok(()), |tree| self.print(&name, tree, &errors, out));
        for rendered in self.runtime.render(&errors, &name, &text) {
            self.progress.suspend(|| report::rendered(&rendered));
        }
        if let Err(call) = &tree {
            // A file with an error is wrong, whatever the function would have said further on.
            let tell = if errors.is_empty() { report::error } else { report::note };
            self.progress.suspend(|| tell(&self.runtime.explain(call, &name, &text)));
            self.unjudged += usize::from(errors.is_empty());
        }
        self.wrong += usize::from(!errors.is_empty());
        printed
    }

    fn print(
        &self,
        name: &str,
        tree: &Tree<'_>,
        errors: &[Error],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Options { files, format, trace, quiet, .. } = self.options;
        if files.len() > 1 && (*trace || (!quiet && *format == Format::Tree)) {
            writeln!(out, "==> {} <==", report::printable(name))?;
        }
        if *trace {
            trace::print(&self.runtime, tree, errors.first(), out)?;
        }
        match format {
            _ if *quiet => {}
            Format::Tree => writeln!(out, "{tree:?}")?,
            Format::Sexp => writeln!(out, "{}", tree.sexp())?,
            Format::Json => {
                let errors: Vec<_> = errors.iter().map(error_as_json).collect();
                write!(out, r#"{{"file":{},"errors":{},"tree":"#, json!(name), json!(errors))?;
                serde_json::to_writer(&mut *out, tree)?;
                writeln!(out, "}}")?;
            }
        }
        out.flush()
    }
}

fn error_as_json(error: &Error) -> serde_json::Value {
    json!({
        "message": error.message(),
        "hint": error.hint(),
        "start": error.span().start,
        "end": error.span().end,
        "line": error.line(),
        "column": error.column(),
    })
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The bytes of an input, or why there are none.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    // The parser takes no more, and a device might never end.
    const TOO_LARGE: u64 = 1 << 32;
    const LIMIT: &str = "an input must be under 4 GiB";
    let source: Box<dyn Read> = if is_standard_input(path) {
        Box::new(io::stdin())
    } else {
        let file = File::open(path).map_err(|error| error.to_string())?;
        if let Ok(length @ TOO_LARGE..) = file.metadata().map(|about| about.len()) {
            return Err(format!("{LIMIT}, and it has {length} bytes"));
        }
        Box::new(file)
    };
    let mut bytes = Vec::new();
    let length =
        source.take(TOO_LARGE).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if length as u64 == TOO_LARGE { Err(LIMIT.to_owned()) } else { Ok(bytes) }
}
