//! `--start`: makes any rule a start rule.

use pgen_core::check::Symbol;
use pgen_core::pipeline::Analysis;
use pgen_core::syntax::{Expr, ExprKind, Name, Repeat, Rule};
use pgen_core::table::kind;

use super::Loaded;
use crate::failure::{Failure, Outcome};

impl Loaded {
    /// Returns the number of the start rule `wanted`, after making it one if it is not.
    pub fn start_with(&mut self, wanted: &str) -> Outcome<usize> {
        // A declared one gets exactly the parser that the macro makes.
        if let Some(index) = self.syntax.starts.iter().position(|start| start.text == wanted) {
            return Ok(index);
        }
        // The rule may be missing because the grammar is wrong, which is then the news.
        let analysis = self.analyse()?;
        if analysis.grammar.rules[analysis.grammar.starts[0]].name.text == wanted {
            return Ok(0);
        }
        let rules = &self.syntax.rules;
        let Some(rule) = rules.iter().find(|rule| rule.name.text == wanted) else {
            let names = rules.iter().filter(|rule| rule.parameters.is_empty());
            return Err(Failure::unknown("rule", wanted, names.map(|rule| &*rule.name.text)));
        };
        if !rule.parameters.is_empty() {
            let message = format!("`{wanted}` is a template\nstart with a rule that uses it");
            return Err(Failure::Misuse(message));
        }

        // A tree needs a root, which an inline rule does not make.
        let (name, is_inline) = (rule.name.clone(), rule.attributes.inline);
        self.syntax.starts = vec![name.clone()];
        if is_inline {
            self.wrap(&name, Vec::new());
        }
        // With `indent` every input ends in a NEWLINE, which a rule for expressions does not take.
        if self.syntax.indent.is_some() && !can_end_a_line(&self.analyse()?) {
            self.syntax.rules.pop_if(|_| is_inline);
            let newline = reference(&Name { text: "NEWLINE".to_owned(), ..name }, Vec::new());
            let kind = ExprKind::Repeat(Box::new(newline), Repeat::Optional);
            self.wrap(&name, vec![Expr { kind, span: name.span }]);
        }
        Ok(0)
    }

    /// Starts with a new rule, `whole_name: name rest`.
    fn wrap(&mut self, name: &Name, mut rest: Vec<Expr>) {
        let mut whole = name.clone();
        while self.syntax.rules.iter().any(|rule| rule.name.text == whole.text) {
            whole.text.insert_str(0, "whole_");
        }
        rest.insert(0, reference(name, Vec::new()));
        let body = Expr { kind: ExprKind::Sequence(rest), span: name.span };
        self.syntax.starts = vec![whole.clone()];
        self.syntax.rules.push(plain_rule(whole, body));
    }
}

/// `name: body;`
pub fn plain_rule(name: Name, body: Expr) -> Rule {
    Rule::plain(name, vec![body])
}

/// `name<arguments>`
pub fn reference(name: &Name, arguments: Vec<Expr>) -> Expr {
    Expr { kind: ExprKind::Reference(name.clone(), arguments), span: name.span }
}

/// Whether the start rule's last token can be one that comes only after a line's end.
fn can_end_a_line(Analysis { grammar, rules, .. }: &Analysis) -> bool {
    let line_ends = [kind::NEWLINE, kind::DEDENT, kind::END].map(usize::from);
    let (mut seen, mut todo) = (vec![false; grammar.rules.len()], vec![grammar.starts[0]]);
    while let Some(rule) = todo.pop() {
        if std::mem::replace(&mut seen[rule], true) {
            continue;
        }
        let states = &rules.automata[rule].dfa.states;
        let arcs = states.iter().flat_map(|state| &state.arcs);
        for &(atom, _) in arcs.filter(|&&(_, target)| states[target].accept.is_some()) {
            match rules.atoms[atom].symbol {
                Symbol::Token(token) if line_ends.contains(&token) => return true,
                Symbol::Token(_) => {}
                Symbol::Rule(last) => todo.push(last),
            }
        }
    }
    false
}
