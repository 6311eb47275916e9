//! Input that comes in chunks, and input that goes on after the part that is parsed.

use std::hint::black_box;
use std::time::Instant;

use winnow::Parser;
use winnow::combinator::{alt, repeat, seq, terminated};
use winnow::error::EmptyError;
use winnow::token::take_while;

use crate::everyday::log;
use crate::input::{MEGABYTE, SEED, pick};
use crate::options::Options;
use crate::race::{Runner, Schedule, best_times};
use crate::targets::Goal::{AtLeast, AtMost};
use crate::targets::Targets;
use crate::{Result, heap};

#[path = "../../../examples/http/grammar.rs"]
mod example;
use example::{Head, http};

const CHUNK: usize = 64 * 1024;

pub fn run(options: &Options, targets: &mut Targets) -> Result<()> {
    let schedule = Schedule { rounds: options.rounds.unwrap_or(10), runs_in_a_turn: 3 };
    log_lines(schedule, targets)?;
    request_heads(schedule, targets)
}

fn timed<'a>(work: impl Fn() -> Result<usize> + 'a) -> Runner<'a> {
    Box::new(move || {
        let start = Instant::now();
        black_box(work()?);
        Ok(start.elapsed().as_secs_f64())
    })
}

fn log_lines(schedule: Schedule, targets: &mut Targets) -> Result<()> {
    let lines = Vec::from_iter(log::LANGUAGE.input().texts.into_iter().map(|line| line + "\n"));
    let text = lines.concat();
    let streamed = |times: usize| -> Result<usize> {
        let parser = log::with_pgen::Parser::new().start::<log::with_pgen::start::Record>();
        let (mut stream, mut count) = (parser.stream(), 0);
        for chunk in (0..times).flat_map(|_| text.as_bytes().chunks(CHUNK)) {
            stream.feed(chunk);
            while black_box(stream.build_next()?).is_some() {
                count += 1;
            }
        }
        if count == times * lines.len() { Ok(count) } else { Err("a line is lost".into()) }
    };
    let one_by_one = || {
        lines
            .iter()
            .try_for_each(|line| log::with_pgen::build_record(line).map(|it| _ = black_box(it)))?;
        Ok(lines.len())
    };
    let times = best_times(&mut [timed(|| streamed(1)), timed(one_by_one)], schedule)?;
    let (count, peak) = heap::peak(|| streamed(1000 * MEGABYTE / text.len() + 1));
    let [stream, build] = [0, 1].map(|at| times[at] * 1e9 / lines.len() as f64);
    println!("## Log lines in chunks of 64 kB\n");
    println!("A line takes {stream:.0} ns in a stream, and {build:.0} ns with `build`.");
    println!("A stream of 1 GB, which is {} lines, has {} kB of heap.\n", count?, peak / 1000);
    targets.add("A stream: share of the speed of `build`", AtLeast(0.7), Some([build / stream]));
    targets.add("A stream of 1 GB: heap, MB", AtMost(1.0), Some([peak as f64 / MEGABYTE as f64]));
    Ok(())
}

fn request_heads(schedule: Schedule, targets: &mut Targets) -> Result<()> {
    let (random, parser) = (&mut fastrand::Rng::with_seed(SEED), http::Parser::new());
    let requests = Vec::from_iter((0..2000).map(|_| request(random)));
    let with_pgen = |text| parser.build_prefix(text).ok();
    let with_winnow = |text| head.parse_peek(text).ok().map(|(rest, head)| (head, rest));
    if requests.iter().any(|it| with_pgen(it).is_none() || with_pgen(it) != with_winnow(it)) {
        return Err("pgen and winnow disagree on a request".into());
    }
    let runners = &mut [
        timed(|| Ok(requests.iter().filter_map(|it| black_box(with_pgen(it))).count())),
        timed(|| Ok(requests.iter().filter_map(|it| black_box(with_winnow(it))).count())),
    ];
    let times = best_times(runners, schedule)?;
    let [pgen, winnow] = [0, 1].map(|at| times[at] * 1e9 / requests.len() as f64);
    println!("## The head of an HTTP request, with a body after it\n");
    println!("It takes {pgen:.0} ns with `build_prefix`, and {winnow:.0} ns in winnow.\n");
    targets.add("An HTTP head: winnow's time over pgen's", AtLeast(1.0), Some([winnow / pgen]));
    Ok(())
}

fn head<'a>(input: &mut &'a [u8]) -> std::result::Result<Head<'a>, EmptyError> {
    let is_in_name = |byte: u8| matches!(byte, b'!' | b'#'..=b'\'' | b'*' | b'+' | b'-' | b'.' | b'0'..=b'9' | b'A'..=b'Z' | b'^'..=b'z' | b'|' | b'~');
    let name = || take_while(1.., is_in_name);
    let value = take_while(0.., (b'\t', 0x20..=0x7e, 0x80..=0xff)).map(<[u8]>::trim_ascii);
    let mut fields = repeat(0.., (terminated(name(), b':'), terminated(value, b"\r\n")));
    seq! {Head {
        method: name(), _: b' ', target: take_while(1.., 0x21..=0x7e), _: b' ',
        version: alt((b"HTTP/1.1", b"HTTP/1.0")), _: b"\r\n", fields: fields, _: b"\r\n",
    }}
    .parse_next(input)
}

fn request(random: &mut fastrand::Rng) -> Vec<u8> {
    let mut letters =
        |most| String::from_iter((0..random.usize(3..most)).map(|_| random.lowercase()));
    let (path, host, cookie) = (letters(40), letters(12), letters(120));
    let mut fields = vec![
        format!("Host: {host}.example"),
        format!("Cookie: session={cookie}"),
        "User-Agent: Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0".into(),
        "Accept: text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8".into(),
        "Accept-Language: en-GB,en;q=0.5".into(),
        "Accept-Encoding: gzip, deflate, br".into(),
        "Connection: keep-alive".into(),
        "Content-Length: 4".into(),
    ];
    random.shuffle(&mut fields);
    let (method, count) = (pick(random, &["GET", "POST", "PUT"]), random.usize(3..=8));
    format!("{method} /{path} HTTP/1.1\r\n{}\r\n\r\nbody", fields[..count].join("\r\n")).into()
}
