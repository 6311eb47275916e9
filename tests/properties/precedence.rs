//! Random tables of operators, against a Pratt parser.

use crate::consistency::checked_parse;
use crate::model::Grouping;
use crate::random::{Random, assert_often, for_each_seed, noting};
use crate::shape::Shape;
use crate::support::compile;

#[test]
fn operators_group_as_in_a_pratt_parser() {
    let (mut valid, mut invalid) = (0, 0);
    for_each_seed(50, |random| {
        let table = Table::random(random);
        let grammar = table.grammar(random);
        let runtime =
            compile(&grammar).unwrap_or_else(|errors| panic!("{grammar}\n{}", errors[0].message));
        for _ in 0..20 {
            let mut input = Vec::new();
            let size = random.below(7);
            table.add_expression(&mut input, size, random);
            if random.percent(20) {
                let tokens = input.clone();
                random.mutate(&mut input, &tokens);
            }
            input.push(';');
            let mut pratt = Pratt { table: &table.0, rest: &input };
            let wanted = pratt.expression(usize::MAX).filter(|_| pratt.rest == [';']);
            let text = String::from_iter(&input);
            let run = || {
                let tree = checked_parse(&runtime, 0, &text).ok();
                let statement = tree.map(|it| Shape::typed(&runtime, it.ast()).children.remove(0));
                assert_eq!(statement.map(|mut it| it.children.remove(0)), wanted);
            };
            noting(|| format!("{grammar}\ninput {text:?}"), run);
            *(if wanted.is_some() { &mut valid } else { &mut invalid }) += 1;
        }
    });
    assert_often("valid expressions", valid, 500);
    assert_often("invalid expressions", invalid, 100);
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// `op e`
    Prefix,
    /// `e op`
    Postfix,
    /// `e op e`; with no tokens, juxtaposition.
    Binary,
    /// `e op e ":" e`
    Ternary,
    /// `e op [e] "]"`
    Call,
    /// `e (op e)+`
    Chain,
}

struct Operator {
    form: Form,
    tokens: Vec<char>,
    grouping: Grouping,
}

/// Tightest first.
struct Table(Vec<Operator>);

impl Table {
    fn random(random: &mut Random) -> Table {
        use {Form::*, Grouping::*};
        let mut table: Vec<Operator> = Vec::new();
        let count = random.within(1..=7);
        let juxtaposition = random.percent(30).then(|| random.below(count));
        for (index, own) in ('A'..).take(count).enumerate() {
            let mut form = random
                .pick(&[Prefix, Prefix, Postfix, Binary, Binary, Binary, Ternary, Call, Chain]);
            // Some operators start alike, and differ in a second token or in having none.
            let is_free =
                |it: &Operator| it.tokens != ['+'] || (it.form == Prefix) != (form == Prefix);
            let mut tokens = match random.below(4) {
                _ if form == Prefix && juxtaposition.is_some() => vec![own],
                0 if table.iter().all(is_free) => vec!['+'],
                1 => vec!['+', own],
                _ => vec![own],
            };
            if juxtaposition == Some(index) {
                (form, tokens) = (Binary, Vec::new());
            }
            let has_choice = matches!(form, Binary | Ternary);
            let grouping = if has_choice { random.pick(&[Left, Right, Never]) } else { Left };
            table.push(Operator { form, tokens, grouping });
        }
        Table(table)
    }

    /// The expressions stand in rules that begin alike, so that precedence meets merging.
    fn grammar(&self, random: &mut Random) -> String {
        let mut alternatives = Vec::new();
        for (index, Operator { form, tokens, grouping }) in self.0.iter().enumerate() {
            let op: String = tokens.iter().map(|token| format!("{token:?} ")).collect();
            let attribute = grouping.attribute();
            let body = match form {
                Form::Prefix => format!("{op}e"),
                Form::Postfix => format!("e {op}"),
                Form::Binary => format!("e {op}e"),
                Form::Ternary => format!("e {op}e ':' e"),
                Form::Call => format!("e {op}[e] ']'"),
                Form::Chain => format!("e ({op}e)+"),
            };
            alternatives.push(format!("{attribute}{body} => k{index}"));
        }
        for primary in ["'n' => name", "'(' e ')' => group"] {
            alternatives.insert(random.below(alternatives.len() + 1), primary.into());
        }
        // After a looser prefix operator inside a chain, either of two chains could go on.
        let greedy = if self.0.iter().any(|it| it.form == Form::Chain) { "#[greedy]" } else { "" };
        format!(
            "s: eval | assign; eval: e ';'; assign: e '=' e;\n{greedy} e: {};",
            alternatives.join("\n | ")
        )
    }

    /// Adds an expression with about `size` operators, whatever their precedence.
    fn add_expression(&self, out: &mut Vec<char>, size: usize, random: &mut Random) {
        let Some(rest) = size.checked_sub(1) else { return out.push('n') };
        let Operator { form, tokens, .. } = &self.0[random.below(self.0.len())];
        let op = String::from_iter(tokens);
        let pattern = match form {
            _ if random.percent(8) => "(e)".into(),
            Form::Prefix => format!("{op}e"),
            Form::Postfix => format!("e{op}"),
            Form::Binary | Form::Chain => format!("e{op}e"),
            Form::Ternary => format!("e{op}e:e"),
            Form::Call => format!("e{op}{}]", random.pick(&["", "e"])),
        };
        for token in pattern.chars() {
            if token == 'e' {
                let size = rest.div_ceil(pattern.matches('e').count());
                self.add_expression(out, size, random);
            } else {
                out.push(token);
            }
        }
    }
}

struct Pratt<'a> {
    table: &'a [Operator],
    rest: &'a [char],
}

impl Pratt<'_> {
    /// An expression whose operators, outside brackets and prefixes, all come before `bound`.
    fn expression(&mut self, bound: usize) -> Option<Shape> {
        let mut left = self.primary()?;
        let mut previous = None;
        while let Some(index) = self.coming(false).filter(|&index| index < bound) {
            let Operator { form, tokens, grouping } = &self.table[index];
            if *grouping == Grouping::Never && previous.replace(index) == Some(index) {
                return None;
            }
            previous = Some(index);
            let mut children = vec![left];
            self.take(tokens, &mut children)?;
            match form {
                Form::Call if self.rest[0] == ']' => self.take(&[']'], &mut children)?,
                Form::Call | Form::Ternary => {
                    children.push(self.expression(usize::MAX)?);
                    self.take(&[if *form == Form::Call { ']' } else { ':' }], &mut children)?;
                }
                _ => {}
            }
            if !matches!(form, Form::Postfix | Form::Call) {
                children.push(self.expression(index + usize::from(*grouping == Grouping::Right))?);
            }
            while *form == Form::Chain && self.coming(false) == Some(index) {
                self.take(tokens, &mut children)?;
                children.push(self.expression(index)?);
            }
            left = Shape::node(&format!("k{index}"), children);
        }
        Some(left)
    }

    fn primary(&mut self) -> Option<Shape> {
        let mut children = Vec::new();
        if let Some(index) = self.coming(true) {
            self.take(&self.table[index].tokens, &mut children)?;
            children.push(self.expression(index)?);
            return Some(Shape::node(&format!("k{index}"), children));
        } else if self.take(&['n'], &mut children).is_some() {
            return Some(Shape::node("name", children));
        }
        self.take(&['('], &mut children)?;
        children.push(self.expression(usize::MAX)?);
        self.take(&[')'], &mut children)?;
        Some(Shape::node("group", children))
    }

    /// The longest operator that comes next.
    fn coming(&self, is_prefix: bool) -> Option<usize> {
        let fits = |&index: &usize| {
            let Operator { form, tokens, .. } = &self.table[index];
            (*form == Form::Prefix) == is_prefix
                && self.rest.starts_with(tokens)
                && (!tokens.is_empty() || self.at_operand())
        };
        (0..self.table.len()).filter(fits).max_by_key(|&index| self.table[index].tokens.len())
    }

    fn at_operand(&self) -> bool {
        matches!(self.rest[0], 'n' | '(') || self.coming(true).is_some()
    }

    fn take(&mut self, tokens: &[char], children: &mut Vec<Shape>) -> Option<()> {
        self.rest = self.rest.strip_prefix(tokens)?;
        children.extend(tokens.iter().map(|&token| Shape::token(token)));
        Some(())
    }
}
