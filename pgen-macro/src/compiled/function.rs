//! Writes one function of the compiled parser.
//!
//! | Name | Is |
//! |---|---|
//! | `p`, `s` | The engine's `Descent`, and the `Semantics`: a tree's builder, or the actions. |
//! | `depth` | The number of the function's own frame among all frames. |
//! | `kind` | The kind of the token at hand, or `NO` if the function is to find its first token itself. |
//! | `from`, `value` | Where the latest child starts, and its value. |
//! | `start_F`, `operand_F` | Where the frame F starts, and its state after an operand. |
//! | `slot_N_…`, `label_F_…` | The children that wait, and the variables of the node in frame F. |
//!
//! Variables are declared without a value. Each is assigned on all ways to its use, which rustc
//! checks, so none needs an `Option` around it.

use std::cell::RefCell;
use std::collections::BTreeMap;

use pgen_core::compiled::{
    Call, Decision, Finish, Function, Immediates, Look, Origin, Shift, Source, Statement, Subject,
    Target, Variable,
};
use pgen_core::views::Count;

use super::entries::is_left_to_callee;
use super::flow::Flow;
use super::{INLINE_IF_OPTIMISED, Writer, alternatives, joined, type_of, type_of_variable};

/// With more states after an operand than this, a table tells them apart sooner than a `match`.
const FEW_STATES: usize = 3;

/// A function that calls no other is inlined if it is called in no more places than this.
const FEW_CALLS: usize = 3;

struct Body<'a> {
    writer: &'a Writer<'a>,
    function: &'a Function,
    flow: Flow,
    /// The variables that have been met, with their types.
    variables: RefCell<BTreeMap<String, String>>,
}

pub fn write(writer: &Writer<'_>, id: usize) -> String {
    let function = &writer.program.functions[id];
    let body =
        Body { writer, function, flow: Flow::new(&function.flow), variables: RefCell::default() };
    let code = body.flow.write(&|block| body.statements(&function.blocks[block], block));
    let declare = |(name, sort): (&String, &String)| match body.flow.is_exact() {
        true => format!("let mut {name}: {sort};"),
        false => format!("let mut {name}: Option<{sort}> = None;"),
    };
    let variables = joined(body.variables.borrow().iter().map(declare), "");
    let (value, significant) = (writer.value_of(function.rule, "S"), writer.grammar.significant);
    let generics = "<'i, S: Semantics<'i>>(p: &mut Descent<'_, 'i>, s: &mut S";
    if function.is_root {
        let mode = writer.grammar.start_modes[id];
        return format!(
            "{INLINE_IF_OPTIMISED} pub(in super::super) fn rule_{id}{generics}) -> Option<{value}> {{
                let depth = 0; p.begin(s, {mode}, {significant}); {variables} {code}
            }}"
        );
    }
    // An inlined function's value stays in registers. One that is returned is copied as soon as it is written,
    // which stalls the processor.
    let is_first = writer.is_first[id] == Some(true);
    let mut makes_calls = false;
    function.visit(&mut |statement| makes_calls |= matches!(statement, Statement::Call(_)));
    let is_inlined = is_first || (!makes_calls && writer.calls[id] <= FEW_CALLS);
    let inline = if is_inlined { INLINE_IF_OPTIMISED } else { "#[inline]" };
    let check = match function.is_leaf || is_first {
        true => String::new(),
        false => format!("if p.is_deep() {{ return {}; }}", by_tables(writer, id, 0)),
    };
    let entry = writer.entries[id].map_or(String::new(), |(dispatch, kinds)| {
        let (next, kinds) = (next(&format!("inlined_next_{dispatch}"), &[]), alternatives(kinds));
        format!("let kind = if kind != NO {{ kind }} else {{ match {next} {{ kind @ ({kinds}) => kind, _ => return stop() }} }};")
    });
    format!(
        "{inline} fn rule_{id}{generics}, depth: usize, context: usize, kind: u16) -> Option<{value}> {{
            {entry} {check} let start_0 = p.start(s); {variables} {code}
        }}"
    )
}

/// Has the tables parse the node of a function, in one of the caller's frames.
fn by_tables(writer: &Writer<'_>, function: usize, frame: usize) -> String {
    let method = super::by_tables(writer.stack_of(writer.program.functions[function].rule));
    format!("s.{method}(p, (&NODE_{function}, depth + {frame}, kind))")
}

impl Body<'_> {
    fn statements(&self, all: &[Statement], block: usize) -> String {
        let mut code = String::new();
        // A token's role is written with it if that is known by then.
        let mut has_role = false;
        for (index, statement) in all.iter().enumerate() {
            code += &match statement {
                Statement::Match(_, arms) if is_left_to_callee(&self.writer.entries, statement) => {
                    format!("let kind = NO; {}", self.statements(&arms[0].1, block))
                }
                Statement::Match(subject, arms) => self.choice(subject, arms, block),
                Statement::Kind(kind) => format!("let kind = {kind};"),
                Statement::Place(_) if std::mem::take(&mut has_role) => continue,
                Statement::Place(role) => format!("s.place({role});"),
                Statement::Open(frame, resume) => {
                    let resume = self.writer.program.numbers.resumes[*resume];
                    let start = format!("p.open(s, depth + {frame}, {resume}, S::COUNTS_DEPTH)");
                    self.assign(format!("start_{frame}"), "Start", &start)
                }
                Statement::Close(frame) => {
                    format!("if S::COUNTS_DEPTH {{ p.close({}); }}", self.start(*frame))
                }
                Statement::Lead => "p.lead();".to_owned(),
                Statement::Shift(shift) => {
                    let is_move = |it: &&Statement| {
                        !matches!(
                            it,
                            Statement::Skip(_) | Statement::Store(..) | Statement::Clear(_)
                        )
                    };
                    let role = match all[index + 1..].iter().find(is_move) {
                        Some(Statement::Place(role)) => *role,
                        _ => 0,
                    };
                    has_role = role != 0;
                    self.shift(*shift, role)
                }
                Statement::Skip(None) => "skip(p, s);".to_owned(),
                Statement::Skip(Some(Immediates { dispatch, site: (row, frame) })) => {
                    let row = self.writer.program.numbers.rows[*row];
                    format!("skip_unless(p, s, next_{dispatch}, depth + {frame}, {row});")
                }
                Statement::Call(call) => self.call(call),
                Statement::Finish(finish) => self.finish(finish),
                Statement::Store(source, target) => self.store(*source, *target),
                Statement::Clear(variable) => {
                    let empty = if variable.count == Count::Many { "Vec::new()" } else { "None" };
                    self.assign(name_of(variable), &type_of_variable(variable, "S"), empty)
                }
                Statement::Operand(frame, states) => {
                    let state = match states[..] {
                        [only] => only.to_string(),
                        _ => format!("const {{ &{states:?} }}[context]"),
                    };
                    self.assign(format!("operand_{frame}"), "u16", &state)
                }
                Statement::Jump(arc) => {
                    self.flow.jump(block, self.function.flow.states[block].arcs[*arc].1)
                }
                Statement::Return(value, column) => {
                    let column = column.filter(|_| self.writer.tells_column[self.function.rule]);
                    let column = column.map(|it| {
                        format!("p.column = {};", self.writer.program.numbers.columns[it])
                    });
                    let value = value.map_or("()".to_owned(), |it| self.source(it));
                    format!("{} return Some({value});", column.unwrap_or_default())
                }
                Statement::Fail => "return stop();".to_owned(),
            };
        }
        code
    }

    fn assign(&self, name: String, sort: &str, value: &str) -> String {
        let code = if self.flow.is_exact() {
            format!("{name} = {value};")
        } else {
            format!("{name} = Some({value});")
        };
        self.variables.borrow_mut().insert(name, sort.to_owned());
        code
    }

    /// A variable's value, which is moved unless `how` copies or borrows it.
    fn read(&self, name: &str, how: &str) -> String {
        if self.flow.is_exact() { name.to_owned() } else { format!("one({name}{how})") }
    }

    fn start(&self, frame: usize) -> String {
        if frame == 0 { "start_0".to_owned() } else { self.read(&format!("start_{frame}"), "") }
    }

    fn operand(&self, frame: usize) -> String {
        format!("{} as usize", self.read(&format!("operand_{frame}"), ""))
    }

    fn choice(
        &self,
        subject: &Subject,
        arms: &[(Vec<usize>, Vec<Statement>)],
        block: usize,
    ) -> String {
        let numbers = &self.writer.program.numbers;
        let written =
            arms.iter().map(|(values, arm)| (values.clone(), self.statements(arm, block)));
        let (mut patterns, codes) = merged(written.collect());
        let head = match subject {
            Subject::Kind => "match kind".to_owned(),
            Subject::Token { dispatch, rows, .. } if rows.is_empty() => {
                format!("let kind = {}; match kind", next(&format!("next_{dispatch}"), arms))
            }
            Subject::Token { dispatch, rows, frame } => {
                let row = match Vec::from_iter(rows.iter().map(|&it| numbers.rows[it]))[..] {
                    [only] => only.to_string(),
                    ref rows => format!("{rows:?}[{}]", self.operand(*frame)),
                };
                format!(
                    "let mut kind = {};
                    if kind == TABLES {{ kind = p.contested_token(depth + {frame}, {row}); }}
                    match kind",
                    next(&format!("next_{dispatch}"), arms)
                )
            }
            Subject::Gap => "match p.gap()".to_owned(),
            Subject::Operand(frame) if patterns.concat().len() <= FEW_STATES => {
                format!("match {}", self.operand(*frame))
            }
            Subject::Operand(frame) => {
                let arm = |state| {
                    patterns.iter().position(|it| it.contains(&state)).unwrap_or(codes.len() - 1)
                };
                let table: Vec<_> =
                    (0..self.writer.operand_states).map(|it| arm(it) as u8).collect();
                patterns = (0..codes.len()).map(|arm| vec![arm]).collect();
                format!("match b\"{}\"[{}]", table.escape_ascii(), self.operand(*frame))
            }
            Subject::Column => {
                patterns.iter_mut().flatten().for_each(|it| *it = numbers.columns[*it].into());
                "match p.column".to_owned()
            }
            Subject::Decision(decision) => self.decision(decision),
        };
        let (default, others) = codes.split_last().expect("a match has a default");
        let arm =
            |(values, code): (&Vec<usize>, _)| format!("{} => {{ {code} }}", alternatives(values));
        format!(
            "{head} {{ {} _ => {{ {default} }} }}",
            joined(patterns.iter().zip(others).map(arm), "")
        )
    }

    fn decision(&self, Decision { look, site, frame, name, leaves }: &Decision) -> String {
        let program = self.writer.program;
        let cell = |&index: &usize| {
            let cell = program.numbers.cells[index];
            format!("Cell {{ step: {}, next: {} }}", cell.step, cell.next)
        };
        let (row, own, leaves) =
            (program.numbers.rows[site.0], cell(&site.1), joined(leaves.iter().map(cell), ","));
        let name = name.map_or("kind".to_owned(), |name| name.to_string());
        let look = match program.has_forks {
            true => format!("if p.is_replaying {{ TABLES }} else {{ {} }}", self::look(look)),
            false => self::look(look),
        };
        format!(
            "let mut leaf = {look};
            if leaf == TABLES {{ leaf = p.decide(depth + {frame}, ({row}, {own}), [kind, {name}], &[{leaves}]); }}
            match leaf"
        )
    }

    fn shift(&self, shift: Shift, role: usize) -> String {
        let count = if self.writer.program.has_forks { "p.count(kind);" } else { "" };
        let take = format!("let from = p.shift(s, kind, {role}); {count}");
        match shift {
            Shift::Plain => take,
            Shift::ChangesMode => format!("{take} change_mode(p, kind);"),
            Shift::End => format!("p.keep_gap(); {take}"),
        }
    }

    fn call(&self, &Call { function, context, frame, is_on_tables, .. }: &Call) -> String {
        let call = match is_on_tables {
            true => by_tables(self.writer, function, frame),
            false => format!("rule_{function}(p, s, depth + {frame}, {context}, kind)"),
        };
        let rule = self.writer.program.functions[function].rule;
        let is_last = self.function.is_root && frame == 1 && rule == self.function.rule;
        let complete = if is_last { "s.complete();" } else { "" };
        format!("let from = p.at; let Some(value) = {call} else {{ return stop() }}; {complete}")
    }

    fn finish(
        &self,
        Finish { frame, kind, production, is_late, variables, value }: &Finish,
    ) -> String {
        let start = self.start(*frame);
        let mut code = format!("let from = {start}.offset;");
        if let Some(production) = production.map(|it| self.writer.program.numbers.productions[it]) {
            code += &format!("s.node({production}, {start}.mark);");
            code += if *is_late { "s.relabel(&super::language().tables);" } else { "" };
            if *value != Origin::Text {
                code += &format!(
                    "if S::COUNTS_DEPTH {{
                        if let Some(level) = S::level({kind}) {{ if !p.measure(level, from) {{ return stop(); }} }}
                    }}"
                );
            }
        }
        let variables =
            joined(variables.iter().map(|it| self.read(&name_of(it), ".take()") + ","), "");
        code + &match value {
            Origin::Text => String::new(),
            Origin::Child => format!("let value = {};", variables.trim_end_matches(',')),
            Origin::Step => format!(
                "let Some(value) = s.step_{kind}(p, from, ({variables})) else {{ return stop() }};"
            ),
        }
    }

    fn source(&self, source: Source) -> String {
        match source {
            Source::Text => "p.text::<Encoding>(from)".to_owned(),
            Source::Value => "value".to_owned(),
            Source::Slot(slot, sort) => self.read(&slot_name(slot, sort), ".take()"),
        }
    }

    fn store(&self, source: Source, target: Target) -> String {
        let source = self.source(source);
        let variable = match target {
            Target::Nowhere => return format!("drop({source});"),
            Target::Slot(slot, sort) => {
                return self.assign(slot_name(slot, sort), &type_of(sort, "S"), &source);
            }
            Target::Variable(variable) => variable,
        };
        let (name, sort) = (name_of(&variable), type_of_variable(&variable, "S"));
        match variable.count {
            Count::One => self.assign(name, &sort, &source),
            Count::Optional => self.assign(name, &sort, &format!("Some({source})")),
            Count::Many => {
                format!("if S::HAS_VALUES {{ {}.push({source}); }}", self.read(&name, ".as_mut()"))
            }
        }
    }
}

/// The values and the code of each arm, with one arm for all that have the same code. The last stays the default.
/// Arms that differ only in what no caller asks for would else cost a jump.
fn merged(mut arms: Vec<(Vec<usize>, String)>) -> (Vec<Vec<usize>>, Vec<String>) {
    let (_, default) = arms.pop().expect("a match has a default");
    let mut merged: Vec<(Vec<usize>, String)> = Vec::new();
    for (values, code) in arms.into_iter().filter(|arm| arm.1 != default) {
        match merged.iter_mut().find(|other| other.1 == code) {
            Some(other) => other.0.extend(values),
            None => merged.push((values, code)),
        }
    }
    merged.into_iter().chain([(Vec::new(), default)]).unzip()
}

/// The kind of the next token, as this dispatch finds it for these arms. A replay is valid, so it need not look
/// at a token that is the only one to fit.
fn next(dispatch: &str, arms: &[(Vec<usize>, Vec<Statement>)]) -> String {
    let replayed = match arms {
        [(kinds, _), (_, rest)] if kinds.len() == 1 && rest[..] == [Statement::Fail] => {
            kinds[0].to_string()
        }
        _ => "s.next().0".to_owned(),
    };
    format!("if S::REPLAYS {{ {replayed} }} else {{ s.look(p.at); {dispatch}(p) }}")
}

fn look(each: &Look) -> String {
    let (distance, arms) = match each {
        Look::Leaf(leaf) => return leaf.map_or("NO".to_owned(), |leaf| leaf.to_string()),
        Look::Tables => return "TABLES".to_owned(),
        Look::Peek(distance, arms) => (distance, arms),
    };
    let arm = |(kinds, next): &(Vec<usize>, Look)| match kinds[..] {
        [] => format!("_ => {},", look(next)),
        _ => format!("{} => {},", alternatives(kinds), look(next)),
    };
    format!(
        "match p.peek((kind, {distance}), next_0, next_1, change_mode) {{ TABLES => TABLES, {} }}",
        joined(arms.iter().map(arm), "")
    )
}

fn slot_name(slot: usize, sort: Option<usize>) -> String {
    format!("slot_{slot}_{}", sort.map_or(0, |stack| stack + 1))
}

fn name_of(Variable { frame, field, count, sort }: &Variable) -> String {
    let [field, sort] = [field, sort].map(|it| it.map_or(0, |number| number + 1));
    format!("label_{frame}_{field}_{}_{sort}", *count as u8)
}
