//! pest: a PEG with no lexer, which gives a flat queue of pairs.

use pest::Parser;
use pest::iterators::Pairs;

use super::ValueCounts;
use crate::contestant::{Contestant, accepted};

pub const PARSER: Contestant<ValueCounts> = Contestant {
    name: "pest",
    builds: "pairs, without punctuation",
    parse: |text| accepted(Json::parse(Rule::document, text)),
    summarize: |text| Some(ValueCounts::of(Json::parse(Rule::document, text).ok()?, walk)),
    recover: None,
};

#[derive(pest_derive::Parser)]
#[grammar = "json/json.pest"]
struct Json;

fn walk(pairs: Pairs<'_, Rule>, counts: &mut ValueCounts) {
    for pair in pairs {
        match pair.as_rule() {
            Rule::object => {
                counts.objects += 1;
                walk(pair.into_inner(), counts);
            }
            Rule::array => {
                counts.arrays += 1;
                walk(pair.into_inner(), counts);
            }
            Rule::member => {
                let mut parts = pair.into_inner();
                counts.key(parts.next().expect("a member begins with its key").as_str());
                walk(parts, counts);
            }
            Rule::string => counts.string(pair.as_str()),
            Rule::number => counts.number(pair.as_str()),
            Rule::word => counts.words += 1,
            _ => {}
        }
    }
}
