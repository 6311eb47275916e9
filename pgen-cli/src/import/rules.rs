//! Carries the parser rules over.

use std::collections::{HashMap, HashSet};

use pgen_core::diagnostic::Diagnostic;

use super::findings::{Findings, Imported};
use super::layout::{self, Branch, Piece};
use super::lexer::Vocabulary;
use super::names::{Names, Role};
use super::project::Project;
use super::survey;
use super::syntax::{Alternative, Atom, Element, Repeat, Rule};

/// The most tokens that are listed for a `~`. Past it, a test reads better.
const LISTED: usize = 8;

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
        let has_operators =
            rule.alternatives.iter().any(|it| is_operand(it.symbols().next(), rule));
        for alternative in &rule.alternatives {
            let mut branch = self.branch(alternative)?;
            if alternative.is_right && is_binary(alternative, rule) {
                branch.pieces.insert(0, Piece::Word("#[right]".to_owned()));
            }
            if has_operators && has_free_last_operand(alternative, rule) {
                branch.pieces.insert(0, Piece::Word("#[loose]".to_owned()));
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
        let pieces =
            alternative.elements.iter().map(|it| self.piece(it)).collect::<Imported<_>>()?;
        Ok(Branch { pieces, comments: alternative.comments.clone() })
    }

    fn piece(&mut self, element: &Element) -> Imported<Piece> {
        let Element { label, atom, repeat, is_lazy, span } = element;
        let mark = repeat.map_or(String::new(), |it| {
            format!("{}{}", it.sign(), if *is_lazy { "?" } else { "" })
        });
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
                return Ok(Piece::Word(format!("{label}{}{mark}", self.symbol(element)?)));
            }
        };
        Ok(Piece::group(label.as_deref(), branches, &mark))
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
    let mut symbols = alternative.symbols();
    is_operand(symbols.next(), rule) && is_operand(symbols.next_back(), rule)
}

/// Whether `element` is `rule` with no group or repeat around it.
fn is_operand(element: Option<&Element>, rule: &Rule) -> bool {
    matches!(element, Some(Element { atom: Atom::Name(name), repeat: None, .. }) if *name == rule.name.text)
}

/// Whether the alternative can end with an operand that is not bare, and so has no precedence in
/// ANTLR.
fn has_free_last_operand(alternative: &Alternative, rule: &Rule) -> bool {
    !is_operand(alternative.symbols().next_back(), rule) && right_end(alternative, rule).0
}

/// Whether `alternative` can end with `rule`, and whether it can have no child.
fn right_end(alternative: &Alternative, rule: &Rule) -> (bool, bool) {
    let mut ends_with_rule = false;
    for element in alternative.symbols().rev() {
        let (is_rule, is_empty) = match &element.atom {
            Atom::Name(name) => (*name == rule.name.text, false),
            Atom::Group(inner) => {
                let ends = inner.iter().map(|it| right_end(it, rule));
                ends.fold((false, false), |one, other| (one.0 || other.0, one.1 || other.1))
            }
            _ => (false, false),
        };
        ends_with_rule |= is_rule;
        if !is_empty && matches!(element.repeat, None | Some(Repeat::AtLeastOnce)) {
            return (ends_with_rule, false);
        }
    }
    (ends_with_rule, true)
}
