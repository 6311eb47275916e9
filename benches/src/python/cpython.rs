//! CPython's own pgen parser, in a child process that takes its turns like any contestant.
//! The child reads the clock, so that the pipe is not part of its time.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use crate::Result;
use crate::options::Options;

pub struct CPython {
    child: Child,
    requests: ChildStdin,
    replies: BufReader<ChildStdout>,
}

impl CPython {
    pub const NAME: &str = "cpython";
    pub const BUILDS: &str = "`parser.suite`: every node, no trivia";

    /// An interpreter that the user names has to work; the default one need not be there.
    pub fn start(options: &Options) -> Result<Option<Self>> {
        if !options.runs_contestant(Self::NAME) {
            return Ok(None);
        }
        if let Some(program) = &options.cpython {
            return Self::spawn(program, Stdio::inherit()).map(Some).map_err(|error| {
                format!("cannot use `parser.suite` of {}: {error}", program.display()).into()
            });
        }
        let found = Self::spawn(Path::new("python3.8"), Stdio::null()).ok();
        if found.is_none() {
            println!(
                "CPython is left out: python3.8 does not run, and --cpython names no other.\n"
            );
        }
        Ok(found)
    }

    /// `None` if CPython rejects the text.
    pub fn count_functions(&mut self, text: &str) -> Result<Option<usize>> {
        match self.ask("count", text)?.as_str() {
            "rejected" => Ok(None),
            count => Ok(Some(count.parse()?)),
        }
    }

    /// Adds a text to those that `time` parses.
    pub fn keep(&mut self, text: &str) -> Result<()> {
        self.ask("keep", text).map(drop)
    }

    /// The seconds for up to `count` of those texts.
    pub fn time(&mut self, first: usize, count: usize) -> Result<f64> {
        Ok(self.ask("time", &format!("{first} {count}"))?.parse()?)
    }

    fn spawn(program: &Path, errors: Stdio) -> Result<Self> {
        let mut child = Command::new(program)
            .args(["-I", "-W", "ignore", "-c", include_str!("cpython_child.py")])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(errors)
            .spawn()?;
        let requests = child.stdin.take().expect("it is piped");
        let replies = BufReader::new(child.stdout.take().expect("it is piped"));
        let mut cpython = Self { child, requests, replies };
        // Finds out now whether this interpreter has the module.
        cpython.count_functions("")?;
        Ok(cpython)
    }

    fn ask(&mut self, command: &str, text: &str) -> Result<String> {
        write!(self.requests, "{command} {}\n{text}", text.len())?;
        let mut reply = String::new();
        if self.replies.read_line(&mut reply)? == 0 {
            return Err("the Python process ended without a reply".into());
        }
        Ok(reply.trim_end().to_owned())
    }
}

impl Drop for CPython {
    fn drop(&mut self) {
        // These fail only if the child has gone already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
