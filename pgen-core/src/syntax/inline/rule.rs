//! Reads a rule or a template: its head, and what stands around the body of each alternative.

use super::{Declarations, KEYWORDS, skip_attributes};
use crate::diagnostic::{Diagnostic, suggestion};
use crate::syntax::attributes::{Target, Unplaced};
use crate::syntax::body::Body;
use crate::syntax::cursor::{Cursor, Parsed};
use crate::syntax::rust::read_type;
use crate::syntax::{Alternative, LexemeKind, Name, Rule};

impl Declarations<'_> {
    pub(super) fn rule(
        &mut self,
        cursor: &mut Cursor,
        attributes: Unplaced,
        name: Name,
    ) -> Parsed<()> {
        if !at_rule_head(cursor) {
            // This may be a misspelt keyword, and then the name after it was to be declared.
            self.reader.grammar.incomplete = true;
            let error = cursor.unexpected(&format!("`:` after the rule name `{}`", name.text));
            return Err(suggestion(error, &name.text, KEYWORDS.into_iter()));
        }
        let target = if cursor.is(0, '<') { Target::Template } else { Target::Rule };
        let attributes = attributes.place(target, &mut self.reader.diagnostics);
        let mut rule = Rule { attributes, ..Rule::plain(name, Vec::new()) };
        let result = self.rule_body(cursor, &mut rule);
        self.reader.grammar.rules.push(rule);
        result
    }

    fn rule_body(&mut self, cursor: &mut Cursor, rule: &mut Rule) -> Parsed<()> {
        if cursor.eat('<') {
            rule.parameters = cursor.list('>', |cursor| cursor.name("a parameter"))?;
            cursor.expect('>')?;
        }
        if cursor.eat_pair(['-', '>']) {
            let written = read_type(cursor, &|_| false);
            rule.value_type = Some(written.inspect_err(|_| self.reader.grammar.incomplete = true)?);
        }
        cursor.expect(':')?;
        if cursor.is(0, ':') || (cursor.is(0, '=') && !cursor.is(1, '>')) {
            return Err(Diagnostic::error(cursor.span(), "a rule's name is followed by just `:`"));
        }
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || at_bar(cursor) {
            // An alternative's attributes may stand on either side of its `|`.
            let (start, diagnostics) = (cursor.span(), &mut self.reader.diagnostics);
            let mut attributes = Unplaced::read(cursor, diagnostics);
            if cursor.eat('|') {
                attributes.read_more(cursor, diagnostics);
            }
            let levels = attributes.levels.clone();
            let attributes = attributes.place(Target::Alternative, diagnostics);
            let at_declaration = &|cursor: &Cursor| self.at_declaration(cursor);
            let body = Body { at_declaration, inline: true }.sequence(cursor, 0)?;
            let (kind, action) = ending(cursor)?;
            self.reader.apply(&levels, Some(start.to(cursor.previous_span())));
            alternatives.push(Alternative { attributes, body, kind, action });
        }
        self.semicolon(cursor, &format!("rule `{}`", rule.name.text))?;
        rule.alternatives = alternatives;
        Ok(())
    }
}

/// Whether the name before the cursor is that of a rule or a template.
pub fn at_rule_head(cursor: &Cursor) -> bool {
    cursor.is(0, ':') || cursor.is(0, '<') || cursor.is_pair(0, ['-', '>'])
}

/// `=> kind { … }`, in which each part is optional.
fn ending(cursor: &mut Cursor) -> Parsed<(Option<Name>, Option<Name>)> {
    const BRACES: &str = "an action stands in braces after an arrow: `=> { … }`";
    if !cursor.eat_pair(['=', '>']) {
        return match cursor.is(0, '{') {
            true if cursor.is(1, ',') => {
                Err(cursor.unexpected("`=>`").help("a count starts with its least, as in `{0,2}`"))
            }
            true => Err(cursor.unexpected("`=>`").help(BRACES)),
            false => Ok((None, None)),
        };
    }
    if let Some(action) = cursor.action() {
        return Ok((None, Some(action)));
    }
    let kind =
        cursor.name("an action or the name of a kind").map_err(|error| error.help(BRACES))?;
    if matches!(cursor.peek(0), Some(LexemeKind::Punct(punct)) if !"|;#}".contains(*punct)) {
        return Err(cursor
            .unexpected(&format!("`|` or `;` after the kind `{}`", kind.text))
            .help(BRACES));
    }
    Ok((Some(kind), cursor.action()))
}

/// Whether another alternative starts here.
fn at_bar(cursor: &Cursor) -> bool {
    let mut ahead = cursor.clone();
    skip_attributes(&mut ahead);
    ahead.is(0, '|')
}
