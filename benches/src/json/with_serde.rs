//! serde_json: handwritten, and what most Rust programs use.

use serde_json::Value;

use super::ValueCounts;
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "serde_json",
    builds: "`Value`: owned strings, maps",
    parse: |text| accepted(serde_json::from_str::<Value>(text)),
    summarize: |text| Some(ValueCounts::of(&serde_json::from_str(text).ok()?, walk)),
    recover: None,
};

fn walk(value: &Value, counts: &mut ValueCounts) {
    match value {
        Value::Object(members) => {
            counts.objects += 1;
            for (key, value) in members {
                counts.key(key);
                walk(value, counts);
            }
        }
        Value::Array(values) => {
            counts.arrays += 1;
            values.iter().for_each(|value| walk(value, counts));
        }
        Value::String(text) => counts.string(text),
        Value::Number(number) => counts.number(number),
        Value::Bool(_) | Value::Null => counts.words += 1,
    }
}
