//! Seeded JSON, in three shapes that load a parser differently.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::input::{File, MEGABYTE, SEED, pick};

pub const SMALL: &str = r#"{"id": 4217, "tags": ["a", "bc"], "active": false}"#;
const _: () = assert!(SMALL.len() == 50);

/// Every kind of token, for making garbage.
pub const TOKENS: &[&str] =
    &["{", "}", "[", "]", ",", ":", "true", "false", "null", "\"text\"", "1.5"];

const WORDS: &[&str] = &[
    "the",
    "river",
    "station",
    "of",
    "morning",
    "timetable",
    "and",
    "café",
    "東京",
    "\"so\"",
    "north",
    "delayed",
    "a",
    "platform",
    "end.\n",
];

pub fn files() -> Vec<File> {
    let file =
        |name: &str, item| File { name: format!("generated {name}"), text: array(MEGABYTE, item) };
    vec![file("numbers", numbers), file("strings", strings), file("indented", indented)]
}

/// A document of about this many bytes, with all the shapes in it.
pub fn mixed(bytes: usize) -> String {
    array(bytes, |random| [numbers, strings, indented][random.usize(..3)](random))
}

fn array(bytes: usize, item: fn(&mut Rng) -> String) -> String {
    let mut random = Rng::with_seed(SEED);
    let mut text = format!("[{}", item(&mut random));
    while text.len() < bytes {
        text.push_str(",\n");
        text.push_str(&item(&mut random));
    }
    text + "]"
}

fn numbers(random: &mut Rng) -> String {
    let points = (0..random.usize(4..40))
        .map(|_| json!([random.f64() * 360.0 - 180.0, random.f64() * 90.0]));
    points.collect::<Value>().to_string()
}

fn strings(random: &mut Rng) -> String {
    json!({
        "author": sentence(random, 2),
        "body": sentence(random, 40),
        "link": format!("posts/{:x}", random.u64(..)),
        "public": random.bool(),
        "reply_to": null,
    })
    .to_string()
}

fn indented(random: &mut Rng) -> String {
    let seats: Value = (0..random.usize(..8))
        .map(|_| json!({"row": random.u8(..), "price": random.u16(..), "extras": []}))
        .collect();
    let event =
        json!({"id": random.u32(..), "hall": {"name": sentence(random, 3), "seats": seats}});
    format!("{event:#}")
}

fn sentence(random: &mut Rng, most_words: usize) -> String {
    let words: Vec<_> = (0..random.usize(1..=most_words)).map(|_| pick(random, WORDS)).collect();
    words.join(" ")
}
