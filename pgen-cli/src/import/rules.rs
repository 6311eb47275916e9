//! Carries the parser rules over.

use std::collections::{HashMap, HashSet};

use pgen_core::diagnostic::Diagnostic;

use super::findings::{Findings, Imported};
use super::layout::{self, Branch, Piece, repeat_mark};
use super::lexer::Vocabulary;
use super::names::{Names, Role};
use super::project::Project;
use super::survey;
use super::syntax::{Alternative, Atom, Element, Repeat, Rule};

/// The most tokens that are listed for a `~`. Past it, a test reads better.
const LISTED: usize = 8;
/// The most tokens after a `.*?` that are taken for its closer.
const CLOSER: usize = 4;

pub struct Rules {
    /// The lines for each rule.
    pub of_rule: HashMap<String, Vec<String>>,
    pub starts: Vec<String>,
}

impl Rules {
    pub fn new(
        project: &Project,
        vocabulary: &Vocabulary,
        names: &mut Names,
        findings: &mut Findings,
    ) -> Imported<Rules> {
        let defined = project.parser_rules().map(|rule| &*rule.name.text).collect();
        let endless = survey::endless(project);
        let mut writer = Writer { defined, endless, vocabulary, names, findings };
        let written = project.parser_rules().map(|it| Ok((it.name.text.clone(), writer.rule(it)?)));
        let of_rule = written.collect::<Imported<_>>()?;
        let starts =
            survey::starts(project, findings).into_iter().map(|it| names.of(Role::Rule, it));
        Ok(Rules { of_rule, starts: starts.collect() })
    }
}

struct Writer<'a> {
    defined: HashSet<&'a str>,
    endless: HashSet<&'a str>,
    vocabulary: &'a Vocabulary<'a>,
    names: &'a mut Names,
    findings: &'a mut Findings,
}

impl Writer<'_> {
    fn rule(&mut self, rule: &Rule) -> Imported<Vec<String>> {
        let mut branches = Vec::new();
        for alternative in &rule.alternatives {
            let mut branch = self.branch(alternative)?;
            if alternative.is_right && is_binary(alternative, rule) {
                branch.pieces.insert(0, Piece::Word("#[right]".to_owned()));
            }
            if let Some(kind) = &alternative.kind {
                let kind = self.names.of(Role::Kind, &kind.text);
                branch.pieces.push(Piece::Word(format!("=> {kind}")));
            }
            branches.push(branch);
        }
        if let Some(last) = branches.last_mut() {
            last.comments.after.extend(rule.comments.after.iter().cloned());
        }
        let way_out = self.way_out(rule);
        branches.extend(way_out.as_deref().map(Branch::word));
        let mut lines = layout::rule(&self.names.of(Role::Rule, &rule.name.text), &branches);
        lines.extend(way_out.map(|name| format!("token {name}; // No input has it.")));
        Ok(lines)
    }

    /// A token with no pattern for a rule that never ends. It lets pgen take the rule as it is.
    fn way_out(&mut self, Rule { name, .. }: &Rule) -> Option<String> {
        self.endless.contains(&*name.text).then(|| {
            self.findings.warn(
                name.span,
                format!("no input matches `{}`, since it always leads back to itself", name.text),
                "so it is in ANTLR; give it an alternative that does not",
            );
            self.names.fresh(Role::Token, "NO_WAY_OUT")
        })
    }

    fn branch(&mut self, alternative: &Alternative) -> Imported<Branch> {
        if let Some(command) = alternative.commands.first() {
            return Err(Diagnostic::error(
                command.name.span,
                "only a lexer rule can have commands",
            ));
        }
        let mut pieces = Vec::new();
        for (index, element) in alternative.elements.iter().enumerate() {
            let rest = &alternative.elements[index + 1..];
            pieces.push(if element.is_lazy {
                self.lazy(element, rest)
            } else {
                self.piece(element)
            }?);
        }
        Ok(Branch { pieces, comments: alternative.comments.clone() })
    }

    /// No order of trees says "as few as will do". But a `.*?` that took all it could would run
    /// on to the last closer in the input, so that one stops at the first.
    fn lazy(&mut self, element: &Element, rest: &[Element]) -> Imported<Piece> {
        let is_any =
            matches!(element.members().as_deref(), Some([Element { atom: Atom::Any, .. }]));
        let symbols = rest.iter().filter(|next| !matches!(next.atom, Atom::Comment(_)));
        let tokens = symbols
            .map_while(|next| self.vocabulary.symbol(&next.atom).filter(|_| next.repeat.is_none()));
        let closer: Vec<_> = tokens.take(CLOSER).collect();
        let is_loop = element.repeat != Some(Repeat::Optional);
        if !is_any || !is_loop || closer.is_empty() || self.vocabulary.has_pieces() {
            self.findings.warn(
                element.span,
                "a rule has no lazy repeats: the same inputs parse, but this one takes all it can",
                "to stop at the first `END`, write `(!END x)*`",
            );
            return self.piece(element);
        }
        let closer = if let [only] = closer[..] {
            only.to_owned()
        } else {
            format!("({})", closer.join(" "))
        };
        self.findings.warn(
            element.span,
            format!(
                "this stops at the first {closer}, where ANTLR goes on if the rest does not parse"
            ),
            "if what it passes over can hold that too, write a rule that pairs the brackets",
        );
        let pieces = vec![Piece::Word(format!("!{closer}")), Piece::Word(".".to_owned())];
        let branch = Branch { pieces, ..Branch::default() };
        Ok(Piece::group(element.label.as_deref(), vec![branch], element.repeat))
    }

    fn piece(&mut self, element: &Element) -> Imported<Piece> {
        let Element { label, atom, repeat, span, .. } = element;
        let branches = match atom {
            Atom::Comment(comment) => return Ok(Piece::Comment(comment.clone())),
            Atom::Group(alternatives) => {
                if let Some(kind) = alternatives.iter().find_map(|it| it.kind.as_ref()) {
                    let message = "only a top-level alternative can have a label";
                    return Err(Diagnostic::error(kind.span, message));
                }
                alternatives.iter().map(|it| self.branch(it)).collect::<Imported<_>>()?
            }
            Atom::Any => self.all_but(Vec::new()),
            Atom::Not(set) => {
                let symbols = set.members().and_then(|members| {
                    members.iter().map(|member| self.vocabulary.symbol(&member.atom)).collect()
                });
                self.all_but(symbols.ok_or(Diagnostic::error(*span, "`~` takes only tokens here"))?)
            }
            Atom::Name(_) | Atom::Text(_) | Atom::Set(_) => {
                let label = label.as_ref().map_or(String::new(), |label| format!("{label}="));
                let (symbol, mark) = (self.symbol(element)?, repeat.map_or("", repeat_mark));
                return Ok(Piece::Word(format!("{label}{symbol}{mark}")));
            }
        };
        Ok(Piece::group(label.as_deref(), branches, *repeat))
    }

    fn symbol(&self, element: &Element) -> Imported<String> {
        let message = match (&element.atom, self.vocabulary.symbol(&element.atom)) {
            (_, Some(symbol)) => return Ok(symbol.to_owned()),
            (Atom::Name(name), _) if self.defined.contains(&**name) => {
                return Ok(self.names.of(Role::Rule, name));
            }
            (Atom::Name(name), _) => format!("there is no rule `{name}`"),
            _ => "only a lexer rule can have a set of characters".to_owned(),
        };
        Err(Diagnostic::error(element.span, message))
    }

    /// Any one token that is none of `except`.
    fn all_but(&self, mut except: Vec<&str>) -> Vec<Branch> {
        except.retain(|&symbol| symbol != "ENDMARKER");
        let others = self.vocabulary.others(&except);
        let is_short = !except.is_empty() && others.len() <= LISTED;
        if !others.is_empty() && (is_short || self.vocabulary.has_pieces()) {
            return others.into_iter().map(Branch::word).collect();
        }
        let mut branch = Branch::word(".");
        let test = match except[..] {
            [] => return vec![branch],
            [only] => Piece::Word(format!("!{only}")),
            _ => Piece::Group {
                open: "!(".to_owned(),
                branches: except.into_iter().map(Branch::word).collect(),
                close: ")".to_owned(),
            },
        };
        branch.pieces.insert(0, test);
        vec![branch]
    }
}

/// Only there does `<assoc=right>` mean anything to ANTLR.
fn is_binary(alternative: &Alternative, rule: &Rule) -> bool {
    let is_operand = |element: Option<&Element>| match element {
        Some(Element { atom: Atom::Name(name), repeat: None, .. }) => *name == rule.name.text,
        _ => false,
    };
    let mut symbols = alternative.symbols();
    is_operand(symbols.next()) && is_operand(symbols.next_back())
}
