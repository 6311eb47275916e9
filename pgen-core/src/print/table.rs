//! The parser's table as text, as it is before `encode` lays it out for speed.
//!
//! `docs/architecture.md` explains the notation with an example.

use std::fmt::{self, Write};

use crate::check::{Symbol, TokenId};
use crate::decisions::{Action, ActionId, Question};
use crate::diagnostic::Diagnostics;
use crate::pipeline::Analysis;
use crate::pushdown::Pushdown;
use crate::states::{Item, Kernel, Lhs, MachineId, MachineKind, Move};
use crate::util::{Interner, Map};

impl Analysis {
    /// The parser's states, resumes and decisions. There are none if the grammar has an error.
    pub fn list_table(&self, diagnostics: &mut Diagnostics) -> Option<String> {
        self.with_parser(diagnostics, |pushdown, _, _| {
            let (decisions, out) = Default::default();
            let mut printer = Printer { pushdown: &pushdown, decisions, out };
            printer.table().ok().map(|()| printer.out)
        })?
    }
}

struct Printer<'a> {
    pushdown: &'a Pushdown<'a>,
    /// The actions that choose among others, in the order in which they have been mentioned.
    decisions: Interner<ActionId>,
    out: String,
}

impl Printer<'_> {
    fn table(&mut self) -> fmt::Result {
        let Pushdown { graph, decided, .. } = self.pushdown;
        for state in 0..graph.reachable {
            writeln!(self.out, "state {state}: {}", self.items(&graph.states[state]))?;
            let actions = decided.of_state[state].iter().map(|&action| action as ActionId);
            self.by_token(actions.enumerate())?;
        }
        for (resume, gotos) in graph.gotos.iter().enumerate() {
            writeln!(self.out, "resume {resume}: {}", self.items(&graph.resumes[resume]))?;
            let mut gotos: Vec<_> = gotos.iter().collect();
            gotos.sort_by_key(|&(lhs, _)| lhs);
            for (&lhs, goto) in gotos {
                let (lhs, pop) = (self.lhs(lhs), pops(goto.discard));
                writeln!(self.out, "  {lhs}: {pop}go to {}", goto.state)?;
            }
        }
        let mut number = 0;
        while let Some(&action) = self.decisions.get(number) {
            write!(self.out, "decision {number}: ")?;
            self.decision(action)?;
            number += 1;
        }
        Ok(())
    }

    /// A line for each action but failing, with all the tokens that it is for.
    fn by_token(&mut self, actions: impl Iterator<Item = (TokenId, ActionId)>) -> fmt::Result {
        let Pushdown { graph, decided, .. } = self.pushdown;
        let mut lines: Map<ActionId, Vec<String>> = Map::default();
        for (token, action) in actions.filter(|it| decided.actions[it.1] != Action::Fail) {
            lines.get_or_default(action).push(graph.grammar.symbol_name(Symbol::Token(token)));
        }
        lines.iter().try_for_each(|(&action, tokens)| self.line(&tokens.join(" "), action))
    }

    fn line(&mut self, when: &str, action: ActionId) -> fmt::Result {
        let what = match self.pushdown.decided.actions[action] {
            Action::Fail => "fail".to_owned(),
            Action::Move(each) => self.describe(each),
            Action::Retag(token) => format!("read it as {}", self.token(token)),
            Action::Peek { .. } | Action::Fork { .. } | Action::Ask { .. } => {
                format!("decision {}", self.decisions.intern(action))
            }
        };
        writeln!(self.out, "  {when}: {what}")
    }

    fn decision(&mut self, action: ActionId) -> fmt::Result {
        match &self.pushdown.decided.actions[action] {
            Action::Peek { distance, branches, .. } => {
                writeln!(self.out, "by the token {distance} ahead")?;
                self.by_token(branches.iter().copied())
            }
            Action::Fork { rivals, has_favourite, .. } => {
                writeln!(self.out, "fork")?;
                rivals.iter().enumerate().try_for_each(|(index, &(rival, _))| {
                    let is_favourite = *has_favourite && index == 0;
                    self.line(if is_favourite { "favourite" } else { "rival" }, rival)
                })
            }
            &Action::Ask { question, yes, no } => {
                writeln!(self.out, "{}", self.question(question))?;
                self.line("yes", yes)?;
                self.line("no", no)
            }
            Action::Fail | Action::Move(_) | Action::Retag(_) => Ok(()),
        }
    }

    fn question(&self, question: Question) -> String {
        match question {
            Question::Function(guard) => {
                format!("by #[when({})]", self.pushdown.graph.grammar.guards[guard].text)
            }
            Question::Test(test) => format!("by whether test {test} finds what it looks for"),
            Question::Spelling(keyword, name) => {
                format!("by whether this {} is also {}", self.token(keyword), self.token(name))
            }
        }
    }

    fn describe(&self, each: Move) -> String {
        let graph = &self.pushdown.graph;
        match each {
            Move::Shift { pop, resume, target, .. } => {
                let push = resume.map_or(String::new(), |resume| format!("push resume {resume}, "));
                format!("{}{push}shift, go to {target}", pops(pop.discard))
            }
            Move::Empty { pop, resume, machine, .. } => {
                format!(
                    "{}push resume {resume}, finish {}",
                    pops(pop.discard),
                    self.machine(machine)
                )
            }
            Move::Finish(item) if graph.is_root(item) => "accept".to_owned(),
            Move::Finish(item) => {
                format!("{}finish {}", pops(item.origin), self.lhs(graph.lhs_of(item)))
            }
        }
    }

    fn items(&self, kernel: &Kernel) -> String {
        let machines = self.pushdown.graph.machines;
        let item = |item: &Item| {
            let machine = machines.dots[item.dot].machine;
            let state = item.dot - machines.all[machine].start;
            format!("{}.{state}{}", self.machine(machine), "^".repeat(item.origin.into()))
        };
        kernel.items.iter().map(item).collect::<Vec<_>>().join(" ")
    }

    fn lhs(&self, lhs: Lhs) -> String {
        match lhs.taken {
            0 => self.machine(lhs.machine),
            taken => {
                format!("{} (no operator up to {taken} may follow)", self.machine(lhs.machine))
            }
        }
    }

    fn machine(&self, machine: MachineId) -> String {
        let graph = &self.pushdown.graph;
        let own = &graph.machines.all[machine];
        let rule = &graph.grammar.rules[own.rule].name.text;
        let name = match own.kind {
            MachineKind::Root => "<start>".to_owned(),
            MachineKind::Primary => rule.clone(),
            MachineKind::Operator { level } => format!("{rule}<operator {}>", level + 1),
            MachineKind::Exit { bound } => format!("{rule}<exit {bound}>"),
        };
        match own.guard {
            Some(guard) => format!("{name}<when {}>", graph.grammar.guards[guard].text),
            None => name,
        }
    }

    fn token(&self, token: TokenId) -> String {
        self.pushdown.graph.grammar.symbol_name(Symbol::Token(token))
    }
}

fn pops(frames: u8) -> String {
    "pop, ".repeat(frames.into())
}
