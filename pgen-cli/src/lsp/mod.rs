//! `pgen lsp`: a language server on standard input and output.
//!
//! `server` keeps the protocol's state and the open documents, and leaves the rest to one of two
//! services: `grammars` for `.pgen` files, or `language` for the language of one grammar. A service
//! answers requests at once. It compiles grammars as `job`s, and publishes diagnostics when no
//! message is waiting, so a burst of edits costs one check.

mod convert;
mod documents;
mod grammars;
mod job;
mod language;
mod server;
mod service;
mod snapshot;
mod transport;

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{self, SyncSender};
use std::thread;
use std::time::Duration;

use lsp_server::Message;

use crate::failure::{Failure, Outcome};
use crate::grammar::Location;
use job::Jobs;
use server::{Phase, Server};
use service::Service;
use transport::Incoming;

/// How often an idle server looks for files that have changed on the disk.
const TICK: Duration = Duration::from_millis(500);
/// How many messages are read ahead.
const QUEUE: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// Serve the language of this grammar [default: serve .pgen files]
    #[arg(long, value_name = "GRAMMAR")]
    grammar: Option<PathBuf>,
    /// The grammar's module, if a .rs file has several
    #[arg(long = "mod", value_name = "NAME", requires = "grammar")]
    module: Option<String>,
    /// The rule to start with; any rule will do
    #[arg(long, value_name = "RULE", requires = "grammar")]
    start: Option<String>,
    /// Some clients pass this, and there is no other way to talk
    #[arg(long, hide = true)]
    stdio: bool,
}

enum Event {
    Incoming(Incoming),
    JobDone,
    EndOfInput,
}

pub fn run(options: &Options, out: &mut impl Write) -> Outcome {
    let (sender, events) = mpsc::sync_channel(QUEUE);
    let waker = sender.clone();
    // With a full queue the loop is about to look at the jobs anyway.
    let jobs = Jobs::new(move || _ = waker.try_send(Event::JobDone));
    let service: Box<dyn Service> = match options.grammar.clone() {
        Some(path) => {
            let location = Location { path, module: options.module.clone() };
            Box::new(language::Language::new(location, options.start.clone(), jobs)?)
        }
        None => Box::new(grammars::Grammars::new(jobs)),
    };
    let mut server = Server::new(service);
    thread::spawn(move || read_all(&sender));

    loop {
        let mut event = events.try_recv().ok();
        if event.is_none() {
            server.idle().iter().try_for_each(|message| message.write(out))?;
            event = events.recv_timeout(TICK).ok();
        }
        match event {
            Some(Event::Incoming(Ok(Message::Notification(it)))) if it.method == "exit" => break,
            Some(Event::Incoming(Ok(message))) => {
                server.handle(message).iter().try_for_each(|answer| answer.write(out))?;
            }
            Some(Event::Incoming(Err(malformed))) => malformed.write(out)?,
            Some(Event::EndOfInput) => break,
            Some(Event::JobDone) | None => {}
        }
    }
    match server.phase {
        Phase::ShutDown => Ok(()),
        _ => Err(Failure::Wrong("the client has gone without `shutdown`".to_owned())),
    }
}

fn read_all(sender: &SyncSender<Event>) {
    let input = &mut io::stdin().lock();
    while let Ok(Some(incoming)) = transport::read(input) {
        if sender.send(Event::Incoming(incoming)).is_err() {
            return;
        }
    }
    _ = sender.send(Event::EndOfInput);
}
