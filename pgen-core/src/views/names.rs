//! The naming rule: from a grammar's names to Rust's.

use crate::check::Checked;
use crate::util::{Interner, sort_by_key};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The keywords that cannot be written with `r#`.
const NEVER_RAW: [&str; 5] = ["self", "Self", "super", "crate", "_"];

const PUNCTUATION: &str = "! Bang \" Quote # Hash $ Dollar % Percent & Amp ' Apostrophe \
    ( LParen ) RParen * Star + Plus , Comma - Minus . Dot / Slash : Colon ; Semicolon < Lt = Eq \
    > Gt ? Question @ At [ LBracket \\ Backslash ] RBracket ^ Caret _ Underscore ` Backtick \
    { LBrace | Pipe } RBrace ~ Tilde";

/// `name` as Rust can write it: `r#type`, `self_`.
pub fn escaped(name: &str) -> String {
    if NEVER_RAW.contains(&name) {
        format!("{name}_")
    } else if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        format!("r#{name}")
    } else {
        name.to_owned()
    }
}

/// `if_stmt`, `ifStmt` and `IF_STMT` all give `IfStmt`.
pub fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let is_upper_case = !word.contains(char::is_lowercase);
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        camel += &if is_upper_case { letters.as_str().to_lowercase() } else { letters.collect() };
    }
    // What is left of `_1` or `__` is no identifier.
    let camel = if camel.starts_with(char::is_alphabetic) { camel } else { format!("_{camel}") };
    if syn::parse_str::<syn::Ident>(&escaped(&camel)).is_ok() {
        escaped(&camel)
    } else {
        escaped(name)
    }
}

/// `IF_STMT` and `IfStmt` give `if_stmt`. The result may be a keyword.
pub fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    let mut after_lower_case = false;
    for letter in name.chars() {
        if letter.is_uppercase() && after_lower_case {
            snake.push('_');
        }
        after_lower_case = letter.is_lowercase();
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// Names that must differ from each other.
#[derive(Default)]
pub struct Scope(Interner<String>);

impl Scope {
    /// Takes `name`, and says whether it was free.
    pub fn take(&mut self, name: &str) -> bool {
        self.0.insert(name.to_owned())
    }

    /// Takes `name` if it is free, else with `suffix`, else with a number as well.
    pub fn take_or(&mut self, name: &str, suffix: &str) -> String {
        let numbered = (2..).map(|number| format!("{name}{suffix}{number}"));
        let mut candidates =
            [name.to_owned(), format!("{name}{suffix}")].into_iter().chain(numbered);
        candidates.find(|candidate| self.take(candidate)).unwrap_or_default()
    }
}

/// The variants of `Token`. Declared names come first, then built-in ones, then those made of text.
pub fn tokens(grammar: &Checked) -> Vec<String> {
    let mut order: Vec<_> = grammar.tokens.iter().enumerate().collect();
    sort_by_key(&mut order, |(_, token)| (token.name.is_none(), token.built_in));
    let mut scope = Scope::default();
    let mut names = vec![String::new(); order.len()];
    for (id, token) in order {
        let text = token.text.as_deref().unwrap_or("");
        names[id] = match &token.name {
            Some(name) if token.built_in => scope.take_or(&camel_case(name), "Token"),
            Some(name) => {
                scope.take(&camel_case(name));
                camel_case(name)
            }
            None if text.starts_with(char::is_alphabetic) => {
                scope.take_or(&of_text(text), "Keyword")
            }
            None => scope.take_or(&of_text(text), "Token"),
        };
    }
    names
}

/// `"if"` gives `If`, `"<="` gives `LtEq`, `"→"` gives `U2192`.
fn of_text(text: &str) -> String {
    let is_word = |letter: char| letter.is_ascii_alphanumeric();
    let is_identifier = text.contains(is_word) && text.chars().all(|it| is_word(it) || it == '_');
    let mut words = String::new();
    for letter in text.chars() {
        let mut names = PUNCTUATION.split(' ');
        let is_own = |word: &str| word.len() == 1 && word.starts_with(letter);
        words += &match names.position(is_own).and_then(|_| names.next()) {
            _ if is_word(letter) || is_identifier => letter.to_string(),
            Some(name) => format!("_{name}_"),
            None if letter == ' ' && text.contains(is_word) => "_".to_owned(),
            None => format!("_U{:04x}_", letter as u32),
        };
    }
    camel_case(&words)
}
