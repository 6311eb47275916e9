//! Numbers the tokens and the modes.

use super::{Checked, Definition, Token, TokenId, defined_twice};
use crate::diagnostic::{Diagnostic, Diagnostics, suggestion};
use crate::source::Span;
use crate::syntax::{Expr, ExprKind, Grammar, Name, Pattern, TokenDeclaration};
use crate::table::kind;
use crate::util::Map;

/// The two ways in which a rule can refer to a token.
#[derive(Default)]
pub struct TokenNames {
    pub by_name: Map<String, TokenId>,
    by_text: Map<String, TokenId>,
    ignore_case: bool,
}

impl TokenNames {
    pub fn by_text(&self, text: &str) -> Option<TokenId> {
        self.by_text.get(&self.key(text)).copied()
    }

    fn key(&self, text: &str) -> String {
        let fold = |letter: char| match letter.to_lowercase().next() {
            Some(lower) if self.ignore_case && lower.is_ascii() == letter.is_ascii() => lower,
            _ => letter,
        };
        text.chars().map(fold).collect()
    }
}

pub fn declare(
    grammar: &Grammar,
    checked: &mut Checked,
    diagnostics: &mut Diagnostics,
) -> TokenNames {
    let names = TokenNames { ignore_case: grammar.attributes.ignore_case, ..TokenNames::default() };
    let mut tokens = Tokens { grammar, checked, diagnostics, names };
    tokens.modes();
    tokens.built_ins();
    for declaration in grammar.tokens.iter().filter(|declaration| !declaration.skip) {
        tokens.declared(declaration);
    }
    tokens.undeclared();
    tokens.checked.significant = tokens.checked.tokens.len();
    tokens.built_in("IGNORED", false);
    for declaration in grammar.tokens.iter().filter(|declaration| declaration.skip) {
        tokens.declared(declaration);
    }
    tokens.definitions();
    tokens.names
}

struct Tokens<'a> {
    grammar: &'a Grammar,
    checked: &'a mut Checked,
    diagnostics: &'a mut Diagnostics,
    names: TokenNames,
}

impl Tokens<'_> {
    fn modes(&mut self) {
        let modes = &mut self.checked.modes;
        modes.push(Name { text: "main".to_owned(), span: self.grammar.span });
        for mode in self.grammar.modes.iter().filter(|mode| mode.text != "main") {
            match modes.iter().find(|earlier| earlier.text == mode.text) {
                Some(earlier) => self.diagnostics.push(defined_twice(mode, earlier.span)),
                None => modes.push(mode.clone()),
            }
        }
    }

    fn built_ins(&mut self) {
        self.built_in("ENDMARKER", true);
        self.built_in("INVALID", false);
        if self.grammar.indent.is_some() {
            for name in ["NEWLINE", "INDENT", "DEDENT"] {
                self.built_in(name, true);
            }
            let text = Name { text: r"\r\n?|\n".to_owned(), span: self.grammar.span };
            self.define(kind::NEWLINE.into(), Pattern { text, exact: false });
        }
    }

    fn built_in(&mut self, name: &str, usable_in_rules: bool) {
        let token = Token { name: Some(name.to_owned()), built_in: true, ..Token::default() };
        let token = self.add(Token { span: self.grammar.span, ..token });
        if usable_in_rules {
            self.names.by_name.insert(name.to_owned(), token);
        }
    }

    fn add(&mut self, token: Token) -> TokenId {
        self.checked.tokens.push(token);
        self.checked.tokens.len() - 1
    }

    fn define(&mut self, token: TokenId, pattern: Pattern) -> &mut Definition {
        let ignore_case = pattern.exact && self.names.ignore_case;
        let (mode, push, pop, scan) = Default::default();
        let definition = Definition { token, mode, pattern, ignore_case, push, pop, scan };
        self.checked.definitions.push(definition);
        self.checked.definitions.last_mut().expect("one has just been added")
    }

    fn declared(&mut self, declaration: &TokenDeclaration) {
        let TokenDeclaration { name, attributes, .. } = declaration;
        let text = exact_text(declaration).filter(|_| attributes.function.is_none());
        let steers_lexer =
            attributes.function.is_some() || !attributes.push.is_empty() || attributes.pop > 0;
        if steers_lexer && declaration.pattern.is_none() && !self.diagnostics.has_errors() {
            let message =
                format!("`{}` has no pattern, so its attribute would never apply", name.text);
            let help = "give it the text or the pattern that it starts with";
            self.diagnostics.push(Diagnostic::error(name.span, message).help(help));
        }
        if let Some(&token) = self.names.by_name.get(&name.text) {
            return self.declared_again(declaration, token, text);
        }
        let token = self.add(Token {
            name: Some(name.text.clone()),
            text: text.map(str::to_owned),
            span: name.span,
            contextual: attributes.contextual,
            timing: attributes.timing,
            label: attributes.label.clone(),
            docs: attributes.docs.clone(),
            ..Token::default()
        });
        self.names.by_name.insert(name.text.clone(), token);
        // Text that several modes declare means the token of `main`, or else the first.
        if let Some(text) = exact_text(declaration).filter(|_| !declaration.skip)
            && (self.mode_of(declaration) == 0 || self.names.by_text(text).is_none())
        {
            self.names.by_text.insert(self.names.key(text), token);
        }
    }

    /// One token may be declared once in each mode.
    fn declared_again(&mut self, declaration: &TokenDeclaration, id: TokenId, text: Option<&str>) {
        let name = &declaration.name;
        let clashes = |other: &&TokenDeclaration| {
            other.name.text == name.text
                && !std::ptr::eq(*other, declaration)
                && (other.skip != declaration.skip
                    || self.mode_of(other) == self.mode_of(declaration))
        };
        if self.checked.tokens[id].built_in {
            let by = if id == usize::from(kind::END) { "pgen" } else { "`indent`" };
            let message = format!("`{}` is provided by {by} and cannot be declared", name.text);
            self.diagnostics.error(name.span, message);
        } else if let Some(other) = self.grammar.tokens.iter().find(clashes) {
            self.diagnostics.push(defined_twice(name, other.name.span));
        } else if self.checked.tokens[id].text.as_deref() != text {
            self.checked.tokens[id].text = None;
        }
    }

    fn mode_of(&self, declaration: &TokenDeclaration) -> usize {
        declaration.mode.as_ref().and_then(|mode| self.mode(mode)).unwrap_or(0)
    }

    fn mode(&self, name: &Name) -> Option<usize> {
        self.checked.modes.iter().position(|mode| mode.text == name.text)
    }

    /// The tokens that come to be by being used.
    fn undeclared(&mut self) {
        let grammar = self.grammar;
        grammar.rules.iter().flat_map(|rule| rule.walk()).for_each(|expr| self.used_in(expr));
        self.checked.indent = grammar.indent.as_ref().map(|pairs| {
            let pair = |[open, close]: &[Name; 2]| {
                if open.text == close.text {
                    self.diagnostics.error(close.span, "a bracket cannot be its own partner");
                }
                [open, close].map(|bracket| self.text(&bracket.text, bracket.span))
            };
            pairs.iter().map(pair).collect()
        });
        for keyword in &grammar.soft {
            match self.names.by_text(&keyword.text) {
                Some(token) => self.checked.tokens[token].soft = Some(keyword.span),
                None => {
                    let message = format!("the soft keyword {:?} is never used", keyword.text);
                    self.diagnostics.push(Diagnostic::warning("unused", keyword.span, message));
                }
            }
        }
    }

    fn used_in(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Text(text) => _ = self.text(text, expr.span),
            ExprKind::Reference(name, _) if self.is_implicit(&name.text) => {
                let (span, text) = (name.span, name.text.clone());
                let token = self.add(Token { name: Some(text.clone()), span, ..Token::default() });
                self.names.by_name.insert(text, token);
            }
            _ => {}
        }
    }

    fn is_implicit(&self, name: &str) -> bool {
        self.grammar.implicit_tokens
            && name.starts_with(char::is_uppercase)
            && !name.contains(char::is_lowercase)
            && !self.names.by_name.contains_key(name)
            && self.grammar.rules.iter().all(|rule| rule.name.text != name)
    }

    fn text(&mut self, text: &str, span: Span) -> TokenId {
        if let Some(token) = self.names.by_text(text) {
            return token;
        }
        let token = self.add(Token { text: Some(text.to_owned()), span, ..Token::default() });
        self.names.by_text.insert(self.names.key(text), token);
        self.define(token, Pattern { text: Name { text: text.to_owned(), span }, exact: true });
        token
    }

    /// Puts the declared definitions, in their order, before those of undeclared text.
    fn definitions(&mut self) {
        let built_in = usize::from(self.grammar.indent.is_some());
        let undeclared = self.checked.definitions.split_off(built_in);
        for declaration in &self.grammar.tokens {
            let TokenDeclaration { name, attributes, pattern: Some(pattern), .. } = declaration
            else {
                continue;
            };
            let (token, mode) = (self.names.by_name[&name.text], self.mode_of(declaration));
            let is_duplicate = |other: &Definition| other.token == token && other.mode == mode;
            if self.checked.tokens[token].built_in
                || self.checked.definitions.iter().any(is_duplicate)
            {
                continue;
            }
            let named = |mode| mode_called(mode, self.grammar, self.checked, self.diagnostics);
            let push = attributes.push.iter().filter_map(named).collect();
            let scan = attributes.function.as_ref().map(|path| {
                self.checked.scans.push(path.clone());
                self.checked.scans.len() - 1
            });
            let definition = self.define(token, pattern.clone());
            definition.ignore_case |= attributes.ignore_case;
            (definition.mode, definition.scan) = (mode, scan);
            (definition.push, definition.pop) = (push, attributes.pop);
        }
        self.checked.definitions.extend(undeclared);
        if let Some(state) = self.grammar.state.as_ref().filter(|_| self.checked.scans.is_empty()) {
            let message = "the state is never used: no token has `#[scan]`";
            self.diagnostics.push(Diagnostic::warning("unused", state.span, message));
        }
    }
}

/// Fills in [`Checked::start_modes`].
pub fn start_modes(grammar: &Grammar, checked: &mut Checked, diagnostics: &mut Diagnostics) {
    let mode_of = |&rule: &usize| {
        let mut named = grammar.start_modes.iter();
        let found = named.find(|it| it[0].text == checked.rules[rule].name.text);
        found.and_then(|[_, mode]| mode_called(mode, grammar, checked, diagnostics)).unwrap_or(0)
    };
    checked.start_modes = checked.starts.iter().map(mode_of).collect();
}

/// The mode called `name`, unless it is reported that there is none.
fn mode_called(
    name: &Name,
    grammar: &Grammar,
    checked: &Checked,
    diagnostics: &mut Diagnostics,
) -> Option<usize> {
    let modes = checked.modes.iter().map(|mode| mode.text.as_str());
    let mode = modes.clone().position(|mode| mode == name.text);
    if mode.is_none() && !grammar.incomplete {
        let error = Diagnostic::error(name.span, format!("there is no mode `{}`", name.text));
        diagnostics.push(suggestion(error, &name.text, modes));
    }
    mode
}

pub fn exact_text(declaration: &TokenDeclaration) -> Option<&str> {
    let pattern = declaration.pattern.as_ref().filter(|pattern| pattern.exact);
    pattern.map(|pattern| pattern.text.text.as_str())
}
