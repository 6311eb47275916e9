//! Guesses from the rules what tokens are for, so that error messages can speak of them.
//!
//! No guess changes what is parsed. A wrong one makes a message less helpful, and no more.

use crate::check::{Checked, Expr, RuleId, Symbol, TokenId};
use crate::rules::Sets;
use crate::syntax::Repeat;
use crate::table::{NONE, TokenInfo, purpose};
use crate::util::BitSet;

/// How many rules deep the last token of an alternative is looked for.
const DEPTH: usize = 3;
const SEPARATORS: [&str; 3] = [",", ";", ":"];

/// Fills in `ends_with` and `purpose`. The brackets must be known.
pub fn assign(grammar: &Checked, sets: &Sets, tokens: &mut [TokenInfo]) {
    let mut purposes = Purposes { grammar, sets, tokens, pairs: Vec::new() };
    for (id, rule) in grammar.rules.iter().enumerate() {
        for alternative in &rule.alternatives {
            purposes.visit(id, &alternative.body, true);
        }
    }
    // A word that also stands elsewhere, as `null` does beside `is null`, closes nothing.
    let firsts = grammar.alternatives().filter_map(|it| it.body.items().first()?.symbol()?.token());
    let free: BitSet = firsts.collect();
    for (opener, closer) in purposes.pairs.into_iter().filter(|pair| !free.contains(pair.1)) {
        tokens[opener].ends_with = closer as u16;
    }
    for (id, token) in grammar.tokens.iter().enumerate() {
        if token.text.as_deref().is_some_and(|text| SEPARATORS.contains(&text)) {
            tokens[id].purpose = purpose::SEPARATOR;
        } else if matches!(token.text.as_deref(), Some("(" | "[" | ".")) {
            tokens[id].purpose = purpose::SUFFIX;
        }
        for closer in [tokens[id].closer, tokens[id].ends_with].into_iter().filter(|&it| it != NONE)
        {
            tokens[usize::from(closer)].purpose = purpose::CLOSER;
        }
    }
}

struct Purposes<'a> {
    grammar: &'a Checked,
    sets: &'a Sets,
    tokens: &'a mut [TokenInfo],
    /// Keywords that open a construct, each with the one that may close it.
    pairs: Vec<(TokenId, TokenId)>,
}

impl Purposes<'_> {
    /// `is_whole` says that `expr` is all of an alternative.
    fn visit(&mut self, rule: RuleId, expr: &Expr, is_whole: bool) {
        if let Expr::Sequence(_) = expr {
            let parts = expr.items();
            self.find_operators(rule, &parts, is_whole);
            self.pairs.extend(self.keyword_pairs(&parts));
            parts.iter().for_each(|part| self.visit(rule, part, false));
        } else {
            let is_whole = is_whole && matches!(expr, Expr::Choice(_));
            expr.parts().iter().for_each(|part| self.visit(rule, part, is_whole));
        }
    }

    /// The keywords that `parts` start with, each with the keyword that they end in.
    fn keyword_pairs(&self, parts: &[&Expr]) -> Vec<(TokenId, TokenId)> {
        let openers: Vec<_> = parts.iter().map_while(|part| self.keyword(part)).collect();
        let closer = self.closer(&parts[openers.len()..], DEPTH);
        let pairs = openers.into_iter().filter_map(|opener| Some((opener, closer?)));
        pairs.filter(|pair| pair.0 != pair.1).collect()
    }

    /// The keyword that `parts` end in, after a body. Its own tail may follow: `end if`, `end
    /// name;`.
    fn closer(&self, parts: &[&Expr], depth: usize) -> Option<TokenId> {
        let body = parts.iter().rposition(|part| !part.rules().is_empty())?;
        if let Some(after) = parts.get(body + 1) {
            return self.keyword(after);
        }
        match &self.grammar.rules[rule_of(parts[body])?].alternatives[..] {
            [only] => self.closer(&only.body.items(), depth.checked_sub(1)?),
            _ => None,
        }
    }

    fn keyword(&self, expr: &Expr) -> Option<TokenId> {
        expr.symbol()?.token().filter(|&token| self.is_word(token))
    }

    fn is_word(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].text.as_ref().is_some_and(|it| it.contains(char::is_alphabetic))
    }

    /// Marks what stands after an operand: in `e "+" e`, in `t ("+" t)*`, and in `t ["**" e]`.
    fn find_operators(&mut self, rule: RuleId, parts: &[&Expr], is_whole: bool) {
        for (at, pair) in parts.windows(2).enumerate() {
            let Some(operand) = rule_of(pair[0]) else { continue };
            let is_left_recursive = is_whole && at == 0 && operand == rule;
            let (next, takes_words) = match pair[1] {
                Expr::Repeat(inner, repeat, ..) if !is_left_recursive => {
                    let inner = inner.items();
                    let is_loop = *repeat != Repeat::Optional
                        && inner.last().and_then(|it| rule_of(it)) == Some(operand);
                    (inner.first().copied().unwrap_or(pair[1]), is_loop)
                }
                _ if is_left_recursive => (pair[1], true),
                _ if self.keyword(pair[1]).is_some() => {
                    self.note_follower(pair[1]);
                    continue;
                }
                _ if parts.last().and_then(|it| rule_of(it)) == Some(rule) => (pair[1], false),
                // A lone token that has to come, such as `=>`, is worth naming.
                _ if self.texts(pair[1], true).is_some_and(|texts| texts.len() > 1) => {
                    (pair[1], false)
                }
                _ => continue,
            };
            for token in self.texts(next, true).unwrap_or_default() {
                if takes_words || !self.is_word(token) {
                    let is_prefix = self.sets.first(operand).any(|first| first == token);
                    let purpose = &mut self.tokens[token].purpose;
                    *purpose = if is_prefix || *purpose == purpose::PREFIX_TOO {
                        purpose::PREFIX_TOO
                    } else {
                        purpose::OPERATOR
                    };
                }
            }
        }
    }

    fn note_follower(&mut self, expr: &Expr) {
        if let Some(token) =
            self.keyword(expr).filter(|&it| self.tokens[it].purpose == purpose::OTHER)
        {
            self.tokens[token].purpose = purpose::SEPARATOR;
        }
    }

    /// The tokens that `expr` starts with, if it is all exact text, or a rule for such.
    fn texts(&self, expr: &Expr, may_be_rule: bool) -> Option<Vec<TokenId>> {
        let (choices, may_be_rule): (Vec<_>, _) = match (expr, expr.symbol()) {
            (_, Some(Symbol::Token(token))) => {
                return self.grammar.tokens[token].text.as_ref().map(|_| vec![token]);
            }
            (_, Some(Symbol::Rule(rule))) if may_be_rule => {
                (self.grammar.rules[rule].bodies().collect(), false)
            }
            (Expr::Atom(..) | Expr::Test(..), _) => return None,
            (Expr::Sequence(_), _) => (vec![*expr.items().first()?], may_be_rule),
            _ => (expr.parts().iter().collect(), may_be_rule),
        };
        let each = choices.into_iter().map(|choice| self.texts(choice, may_be_rule));
        Some(each.collect::<Option<Vec<_>>>()?.concat())
    }
}

fn rule_of(expr: &Expr) -> Option<RuleId> {
    expr.symbol()?.rule()
}
