//! Looks for inputs that parse, aiming each try at an arc that none has taken yet.
//!
//! The rules' DFAs know nothing of precedence, greed or the lexer, so some tries are wrong. The
//! real parser judges each, and a try after a wrong one is plainer, or goes by another route.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use fastrand::Rng;

use super::coverage;
use super::derive::{Progress, Walk};
use super::graph::{ArcId, Graph, Step};
use super::routes::Routes;
use super::vocabulary::Vocabulary;
use super::writer::Writer;
use crate::runtime::Runtime;

/// Tries for one arc, and for one input that aims at none.
const TRIES: usize = 60;
/// The most whims of one walk.
const WHIMS: usize = 24;
/// Arcs walked, and bytes written, in one try and in all the tries since the last that was kept.
const WORK_FOR_A_TRY: usize = 1_000_000;
const WORK_IN_VAIN: usize = 5_000_000;
/// How many inputs are remembered so as not to repeat them.
const REMEMBERED: usize = 1_000_000;

pub struct Search<'a> {
    runtime: &'a Runtime,
    vocabulary: Vocabulary<'a>,
    graph: Graph,
    routes: Routes<Step>,
    rng: Rng,
    /// The arcs that are still to be aimed at. The nearest is last and so comes first: if it is
    /// hopeless, all that lie behind it need no tries.
    goals: Vec<ArcId>,
    /// By arc.
    progress: Vec<Progress>,
    seen: HashSet<u64>,
    work_left: usize,
}

/// An input that parses, and the arcs that it takes.
struct Found {
    text: Vec<u8>,
    arcs: Vec<ArcId>,
}

impl<'a> Search<'a> {
    pub fn new(runtime: &'a Runtime, seed: u64) -> Search<'a> {
        let (analysis, mut rng) = (&runtime.analysis, Rng::with_seed(seed));
        let vocabulary = Vocabulary::new(analysis);
        let can_write =
            |token: usize| analysis.grammar.tokens[token].built_in || vocabulary.has(token);
        let graph = Graph::new(analysis, can_write);
        let routes = graph.routes(runtime.start_rule, |id| graph.arcs[id].cost.is_some());
        let mut goals: Vec<_> =
            (0..graph.arcs.len()).filter(|&id| graph.arcs[id].cost.is_some()).collect();
        rng.shuffle(&mut goals);
        goals.sort_by_key(|&id| Reverse(routes.distance(graph.arcs[id].from)));
        let (progress, seen) = (vec![Progress::Open; graph.arcs.len()], HashSet::new());
        Search {
            runtime,
            vocabulary,
            graph,
            routes,
            rng,
            goals,
            progress,
            seen,
            work_left: WORK_IN_VAIN,
        }
    }

    /// An input that takes a new arc, as long as one can be found.
    pub fn covering(&mut self) -> Option<Vec<u8>> {
        while let Some(goal) = self.goals.pop().filter(|_| self.work_left > 0) {
            let is_reachable = self.routes.distance(self.graph.arcs[goal].from).is_some();
            if self.progress[goal] == Progress::Covered || !is_reachable {
                continue;
            }
            let found = (0..TRIES).find_map(|failures| {
                self.attempt(Some(goal), failures).filter(|found| found.arcs.contains(&goal))
            });
            match found {
                Some(found) => return Some(self.keep(found)),
                None => self.give_up_on(goal),
            }
        }
        None
    }

    /// Any input; a new one if that is not too hard.
    pub fn any(&mut self) -> Option<Vec<u8>> {
        self.work_left = WORK_IN_VAIN;
        let mut best = None;
        for failures in 0..TRIES {
            let Some(found) = self.attempt(None, failures) else { continue };
            if !self.seen.contains(&fingerprint(&best.insert(found).text)) {
                break;
            }
        }
        best.map(|found| self.keep(found))
    }

    /// How many arcs the start rule leads to, and a description of each that no input has taken.
    pub fn coverage(&self) -> (usize, Vec<String>) {
        let (grammar, graph) = (&self.runtime.analysis.grammar, &self.graph);
        let all = graph.routes(self.runtime.start_rule, |_| true);
        let arcs = graph
            .arcs
            .iter()
            .zip(&self.progress)
            .filter(|(arc, _)| all.distance(arc.from).is_some());
        let missed = arcs.clone().filter(|(_, it)| **it != Progress::Covered).map(|(arc, _)| {
            let rule = graph.states[arc.from].rule;
            let (name, start) = (&grammar.rules[rule].name.text, graph.starts[rule]);
            let symbol = grammar.atom_name(arc.atom);
            format!("{name} {}: {symbol} -> {}", arc.from - start, arc.to - start)
        });
        (arcs.count(), missed.collect())
    }

    fn attempt(&mut self, goal: Option<ArcId>, failures: usize) -> Option<Found> {
        let Search { runtime, vocabulary, graph, routes, rng, .. } = self;
        let (grammar, start) = (&runtime.analysis.grammar, graph.starts[runtime.start_rule]);
        graph.states[start].cost.filter(|_| self.work_left > 0)?;
        let route = goal.map(|goal| {
            let detours = rng.usize(..=failures / 4);
            [routes.to(graph.arcs[goal].from, detours, rng), vec![Step::Over(goal)]].concat()
        });
        let walk = Walk {
            graph,
            route: route.unwrap_or_default(),
            whims: WHIMS >> (failures % 6),
            saves_whims: failures > 0 && rng.bool(),
            is_curious: failures == 0,
            progress: &self.progress,
        };

        let mut budget = WORK_FOR_A_TRY;
        let number = grammar.starts.iter().position(|&rule| rule == runtime.start_rule);
        let mode = number.map_or(0, |number| grammar.start_modes[number]);
        let tokens = walk.tokens(start, &mut budget, rng);
        let text = tokens
            .and_then(|it| Writer::new(grammar, mode, vocabulary, rng).write(&it, &mut budget));
        self.work_left = self.work_left.saturating_sub(WORK_FOR_A_TRY - budget);
        // The vocabulary spells a byte as the character with its number.
        let text = text.map(|text| match grammar.is_bytes {
            true => text.chars().map(|character| character as u8).collect(),
            false => text.into_bytes(),
        });
        // This says no far sooner than recovery does.
        let text = text.filter(|text| runtime.accepts(text).unwrap_or(false))?;
        let tree = runtime.recover(&text).tree.ok()?;
        let arcs = coverage::arcs(grammar, graph, tree.root(), runtime.start_rule);
        drop(tree);
        Some(Found { text, arcs })
    }

    fn give_up_on(&mut self, goal: ArcId) {
        let Search { graph, progress, .. } = self;
        progress[goal] = Progress::Hopeless;
        let usable =
            |id: ArcId| graph.arcs[id].cost.is_some() && progress[id] != Progress::Hopeless;
        self.routes = graph.routes(self.runtime.start_rule, usable);
        self.work_left = self.work_left.saturating_sub(graph.arcs.len());
    }

    fn keep(&mut self, Found { text, arcs }: Found) -> Vec<u8> {
        arcs.into_iter().for_each(|id| self.progress[id] = Progress::Covered);
        if self.seen.len() < REMEMBERED {
            self.seen.insert(fingerprint(&text));
        }
        self.work_left = WORK_IN_VAIN;
        text
    }
}

fn fingerprint(text: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    text.hash(&mut hasher);
    hasher.finish()
}
