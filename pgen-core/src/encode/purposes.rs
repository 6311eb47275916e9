//! Guesses from the rules what tokens are for, so that error messages can speak of them.
//!
//! No guess changes what is parsed. A wrong one makes a message less helpful, and no more.

use crate::check::{Atom, Checked, Expr, RuleId, Symbol, TokenId};
use crate::rules::Sets;
use crate::syntax::Repeat;
use crate::table::{NONE, TokenInfo, purpose};

/// How many rules deep the last token of an alternative is looked for.
const DEPTH: usize = 3;
const SEPARATORS: [&str; 3] = [",", ";", ":"];

/// Fills in `ends_with` and `purpose`. The brackets must be known.
pub fn assign(grammar: &Checked, sets: &Sets, tokens: &mut [TokenInfo]) {
    let mut purposes = Purposes { grammar, sets, tokens };
    let mut pairs = Vec::new();
    for (id, rule) in grammar.rules.iter().enumerate() {
        for alternative in &rule.alternatives {
            purposes.visit(id, &alternative.body, true, &mut pairs);
        }
    }
    // A word that also stands elsewhere, as `null` does beside `is null`, closes nothing.
    let mut is_free = vec![false; grammar.tokens.len()];
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        if let Some(Expr::Atom(atom, _)) = parts(&alternative.body).first()
            && let Symbol::Token(token) = atom.symbol
        {
            is_free[token] = true;
        }
    }
    for (opener, closer) in pairs.into_iter().filter(|pair| !is_free[pair.1]) {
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
}

impl Purposes<'_> {
    fn visit(
        &mut self,
        rule: RuleId,
        expr: &Expr,
        is_whole: bool,
        pairs: &mut Vec<(TokenId, TokenId)>,
    ) {
        match expr {
            Expr::Sequence(_) => {
                let parts = parts(expr);
                self.find_operators(rule, &parts, is_whole);
                pairs.extend(self.keyword_pairs(&parts));
                parts.iter().for_each(|part| self.visit(rule, part, false, pairs));
            }
            Expr::Choice(parts) => {
                parts.iter().for_each(|part| self.visit(rule, part, is_whole, pairs))
            }
            Expr::Repeat(inner, ..) => self.visit(rule, inner, false, pairs),
            Expr::Atom(..) | Expr::Test(..) => {}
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
        let is_body = |part: &&Expr| {
            let mut has_rule = false;
            part.for_each_atom(&mut |atom, _| has_rule |= matches!(atom.symbol, Symbol::Rule(_)));
            has_rule
        };
        let body = parts.iter().rposition(is_body)?;
        if let Some(after) = parts.get(body + 1) {
            return self.keyword(after);
        }
        match &self.grammar.rules[rule_of(parts[body])?].alternatives[..] {
            [only] => self.closer(&self::parts(&only.body), depth.checked_sub(1)?),
            _ => None,
        }
    }

    fn keyword(&self, expr: &Expr) -> Option<TokenId> {
        let Expr::Atom(atom, _) = expr else { return None };
        let Symbol::Token(token) = atom.symbol else { return None };
        Some(token).filter(|&token| self.is_word(token))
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
                Expr::Repeat(inner, repeat, _) if !is_left_recursive => {
                    let inner = self::parts(inner);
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
        let all = |parts: &mut dyn Iterator<Item = &Expr>, may_be_rule| {
            Some(
                parts
                    .map(|part| self.texts(part, may_be_rule))
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            )
        };
        match expr {
            Expr::Atom(atom, _) => match atom.symbol {
                Symbol::Token(token) => {
                    self.grammar.tokens[token].text.as_ref().map(|_| vec![token])
                }
                Symbol::Rule(rule) if may_be_rule => {
                    all(&mut self.grammar.rules[rule].alternatives.iter().map(|it| &it.body), false)
                }
                Symbol::Rule(_) => None,
            },
            Expr::Choice(parts) => all(&mut parts.iter(), may_be_rule),
            Expr::Sequence(_) => self.texts(parts(expr).first()?, may_be_rule),
            Expr::Repeat(inner, ..) => self.texts(inner, may_be_rule),
            Expr::Test(..) => None,
        }
    }
}

/// The parts of a sequence and of the sequences in it, without the tests.
fn parts(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::Sequence(inner) => inner.iter().flat_map(parts).collect(),
        Expr::Choice(only) if only.len() == 1 => parts(&only[0]),
        Expr::Test(..) => Vec::new(),
        _ => vec![expr],
    }
}

fn rule_of(expr: &Expr) -> Option<RuleId> {
    match expr {
        Expr::Atom(Atom { symbol: Symbol::Rule(rule), .. }, _) => Some(*rule),
        _ => None,
    }
}
