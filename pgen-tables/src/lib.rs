//! The table format: all that pgen's generator tells its engine.
//!
//! **This crate is internal.** Anything in it may change in any release; depend on `pgen-parser`.
//!
//! A grammar's tables are one string of bytes, because rustc reads a byte string far faster than
//! a list of numbers. It is a run of sections, each a `u32` length and that many bytes, and each
//! section is a [`List`] of records. [`Tables::decode`] only finds the sections, and does so at
//! compile time. Tables are never stored: the macro and the run time are of one exact version.
//!
//! Records refer to each other by index, so a move of the parser is a chain of look-ups:
//!
//! ```text
//! cell = cells[columns[token] + row]     which step, and its operand `next`
//! step = steps[cell.step]                what to do: shift, push a frame, finish a node, ...
//! row  = cell.next                       after a shift
//! row  = gotos[frame + cell.next].next   after a node, where `frame` is from the top of the stack
//! ```
#![no_std]

extern crate alloc;

mod compiled;
mod fork;
mod lexer;
mod parser;
mod question;
mod record;
mod tree;

use alloc::vec::Vec;

pub use compiled::{COMPILED_FRAMES, keyword_key, keyword_slot};
pub use fork::{Fork, Order, OrderSymbol, Penalty, Rival, RowInfo, Thread, ThreadArc};
pub use lexer::{
    ClassRange, Contest, Contextual, Ending, FURTHER_PEEK, LexState, PAGE, PageIndex, Separate,
    Soft, is_blank, timing,
};
pub use parser::{Cell, Goto, Op, PlanStep, Step};
pub use question::{Spelling, Test, gap};
pub use record::{List, Record};
pub use tree::{LabelArc, Production, Role, TokenInfo, UnitNode, purpose};

/// In a `u16` field: nothing.
pub const NONE: u16 = u16::MAX;

/// The token kinds that have the same number in every grammar.
pub mod kind {
    /// The end of input, `ENDMARKER`.
    pub const END: u16 = 0;
    /// Text that no token matches. No rule takes it.
    pub const INVALID: u16 = 1;
    /// With `indent`: the end of a logical line.
    pub const NEWLINE: u16 = 2;
    /// With `indent`: the start of a block.
    pub const INDENT: u16 = 3;
    /// With `indent`: the end of a block.
    pub const DEDENT: u16 = 4;
}

/// The dimensions of the tables.
#[derive(Clone, Copy, Default)]
pub struct Header {
    /// Token kinds below this number reach the parser. This kind itself is the built-in trivia,
    /// and the `skip` tokens come after it.
    pub significant: u16,
    /// The height of a [`Tables::column`].
    pub rows: u16,
    /// A resume's row of [`Tables::gotos`] starts at its number times this.
    pub goto_stride: u16,
    /// The width of [`Tables::char_transitions`].
    pub classes: u16,
    /// The lexer's states from this one on are those for a token's first byte.
    pub first_byte_states: u16,
    /// The lexer's states before this one are the start states: of the modes, of the contextual
    /// tokens, and of the separate ones.
    pub inner_states: u16,
    /// 1 if the grammar has `indent`.
    pub indent: u16,
    /// 1 if the parser often makes other moves than the three most common: it tests gaps, or has had
    /// to give up shortcuts or bundle keywords to stay small.
    pub is_varied: u16,
    /// 1 if the lexer keeps a value for its `#[scan]` functions.
    pub has_state: u16,
    /// 1 if the input is bytes, each of which the lexer takes for the character with its number.
    pub is_bytes: u16,
    /// 1 if a rule has `.`.
    pub has_wildcard: u16,
}

impl Header {
    const fn decode(bytes: &[u8]) -> Header {
        const fn field(bytes: &[u8], index: usize) -> u16 {
            u16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]])
        }
        Header {
            significant: field(bytes, 0),
            rows: field(bytes, 1),
            goto_stride: field(bytes, 2),
            classes: field(bytes, 3),
            first_byte_states: field(bytes, 4),
            inner_states: field(bytes, 5),
            indent: field(bytes, 6),
            is_varied: field(bytes, 7),
            has_state: field(bytes, 8),
            is_bytes: field(bytes, 9),
            has_wildcard: field(bytes, 10),
        }
    }

    fn fields(&self) -> [u16; 11] {
        [
            self.significant,
            self.rows,
            self.goto_stride,
            self.classes,
            self.first_byte_states,
            self.inner_states,
            self.indent,
            self.is_varied,
            self.has_state,
            self.is_bytes,
            self.has_wildcard,
        ]
    }
}

macro_rules! sections {
    ($($(#[$doc:meta])* $name:ident: $record:ty,)*) => {
        /// A grammar's tables.
        #[derive(Clone, Copy)]
        pub struct Tables {
            /// How many bytes they are.
            pub size: usize,
            header: Header,
            /// The text of all names, one after another.
            text: &'static [u8],
            $($(#[$doc])* pub $name: List<$record, { <$record>::SIZE }>,)*
        }

        impl Tables {
            /// Finds the sections in what the generator wrote.
            pub const fn decode(mut bytes: &'static [u8]) -> Tables {
                Tables {
                    size: bytes.len(),
                    header: Header::decode(section(&mut bytes)),
                    text: section(&mut bytes),
                    $($name: List::new(section(&mut bytes)),)*
                }
            }
        }

        /// The sections of [`Tables`], while they are being written.
        #[derive(Default)]
        pub struct Sections {
            /// The dimensions.
            pub header: Header,
            /// The text of all names.
            pub text: Vec<u8>,
            $($(#[$doc])* pub $name: Vec<$record>,)*
        }

        impl Sections {
            /// How many bytes [`Sections::encode`] would give.
            pub fn size(&self) -> usize {
                let records = [
                    self.header.fields().len() * u16::SIZE,
                    self.text.len(),
                    $(self.$name.len() * <$record>::SIZE,)*
                ];
                records.len() * u32::SIZE + records.iter().sum::<usize>()
            }

            /// The bytes that [`Tables::decode`] reads.
            pub fn encode(&self) -> Vec<u8> {
                let mut out = Vec::new();
                write_section(&self.header.fields(), &mut out);
                write_section(&self.text, &mut out);
                $(write_section(&self.$name, &mut out);)*
                out
            }
        }
    };
}

sections! {
    /// The lexer's DFA: `[column][state]`. The first column has the token that may end in each
    /// state, or `NONE`, and the second is for all bytes outside ASCII.
    byte_transitions: u16,
    /// For each byte, where its column starts.
    byte_columns: u32,
    /// The first column once more, if states and tokens are few enough. Else there are none.
    accept_pages: [u8; PAGE],
    /// The DFA once more if it is small. Else there are none.
    pages: [u8; PAGE],
    /// If there are pages, one record that says what is where in them.
    page_index: PageIndex,
    /// The classes of the characters outside ASCII, in order.
    char_classes: ClassRange,
    /// Where those lead if the token goes on, or `NONE`: `[state][class]`.
    char_transitions: u16,
    /// What else is known of each lexer state.
    lex_states: LexState,
    /// What the lexer's states accept.
    endings: Ending,
    /// Indices into `endings`, or `NONE`, by the next character. A row has the ASCII characters,
    /// then the classes of the others, then the end of input. See also [`FURTHER_PEEK`].
    peeks: u16,
    /// The separate tokens.
    separate: Separate,
    /// For each look-behind, by the character before: 1 if it holds. A row is as one of `peeks`, with
    /// the start of input for the end, and then has an entry for the place between CR and LF.
    behinds: u8,
    /// Lists of modes, each ended by `NONE`.
    pushed_modes: u16,
    /// The mode that each start rule starts in.
    start_modes: u16,
    /// The contextual tokens. On a tie the earlier wins.
    contextual: Contextual,
    /// If there are any, for each byte: those that may start with it. See [`Tables::contextual_at`].
    contests: Contest,
    /// The lists that those name.
    contestants: Contextual,
    /// Those of `endings` that enter or leave a mode.
    mode_changes: Ending,
    /// The soft keywords, in the order of their kinds.
    soft: Soft,
    /// For each mode, a token that leaves it, or `NONE`.
    mode_closers: u16,
    /// With `indent`, for each token kind: 1 if it is trivia that can have a line end in it.
    line_holders: u8,
    /// What the parser does: all the columns, one after another.
    cells: Cell,
    /// For each significant token, where its column starts in `cells`. Tokens may share one.
    columns: u32,
    /// The same for its short column, if it is in a bundle: see [`Op::BUNDLE`].
    short_columns: u32,
    /// The part of a cell that many cells share.
    steps: Step,
    /// Where the parser goes when a node is complete: `[resume][machine]`. The rows overlap.
    gotos: Goto,
    /// For each [`Op::ASK`] and [`Op::TEST`]: the cell for no, then the cell for yes.
    branches: Cell,
    /// What the tests in rules look for.
    tests: Test,
    /// Their sequences of tokens.
    test_tokens: u16,
    /// What [`Op::ASK`] asks, for the numbers after those of the functions.
    spellings: Spelling,
    /// For each [`Op::FORK`]. The first has no rivals, and a favourite if any other has.
    forks: Fork,
    /// The rivals of all forks.
    rivals: Rival,
    /// For each row.
    row_infos: RowInfo,
    /// For each resume, where two lists start in `order_lists`: see [`Tables::lists_under`] and
    /// [`Tables::columns_under`].
    resume_orders: u32,
    /// Lists of orders, threads or columns, each ended by `NONE`.
    order_lists: u16,
    /// How nodes compare.
    orders: Order,
    /// The children that orders choose between.
    order_symbols: OrderSymbol,
    /// What a grammar with `#[leftmost]` has in place of orders.
    threads: Thread,
    /// The ways in which threads can go on.
    thread_arcs: ThreadArc,
    /// For each [`Step::resume`] of a shift, where the threads that wait for the token start in
    /// `order_lists`.
    takers: u32,
    /// For each row, where its plan starts in `plan_steps`.
    plans: u32,
    /// The shortest ways to finish what is open, for error recovery.
    plan_steps: PlanStep,
    /// The first row for each start rule.
    starts: u16,
    /// The token kinds.
    tokens: TokenInfo,
    /// The kinds of node, as the parser tells them apart.
    productions: Production,
    /// The places that a child can have in its parent. Role 0 is no place.
    roles: Role,
    /// For each role, the name of its label, or `NONE`.
    role_labels: u16,
    /// The nodes with one child, which a tree does not store: `[role's rule][symbol inside]`.
    /// The rows overlap.
    unit_nodes: UnitNode,
    /// The automata that [`Op::RELABEL`] replays.
    label_arcs: LabelArc,
    /// Where each name ends in the text. Names start with those of the node kinds.
    name_ends: u32,
}

impl Tables {
    /// The dimensions of the tables.
    #[inline(always)]
    pub const fn header(&self) -> Header {
        self.header
    }

    /// Whether the lexer needs to know what the parser can take.
    #[inline]
    pub fn has_contextual_tokens(&self) -> bool {
        self.contextual.count() > 0
    }

    /// The contextual tokens of all modes that may start with `byte`, in order. Outside ASCII that is all of them.
    #[inline]
    pub fn contextual_at(&self, byte: Option<u8>) -> impl Iterator<Item = Contextual> {
        let contest = byte.and_then(|byte| self.contests.try_get(byte.into()));
        let list = contest.map_or(0..0, |it| it.first..it.end);
        list.map(|index| self.contestants.get(index as usize))
    }

    /// Whether the token of this kind is contextual in any mode.
    pub fn is_contextual(&self, kind: u16) -> bool {
        (0..self.contextual.count()).any(|index| self.contextual.get(index).kind == kind)
    }

    /// The soft keyword of this kind, if it is one.
    pub fn soft_keyword(&self, kind: u16) -> Option<Soft> {
        let found = self.soft.try_get(self.soft.partition_point(|it| it.keyword < kind));
        found.filter(|it| it.keyword == kind)
    }

    /// Whether the tokens after a repair can depend on that repair.
    pub const fn has_context(&self) -> bool {
        self.contextual.count() > 0 || self.mode_changes.count() > 0 || self.header.has_state == 1
    }

    /// The name with this number.
    pub fn name(&self, name: u16) -> &'static str {
        let start = name.checked_sub(1).map_or(0, |before| self.name_ends.get(before.into()));
        let end = self.name_ends.get(name.into());
        core::str::from_utf8(&self.text[start as usize..end as usize]).unwrap_or("")
    }

    /// The name of a rule. A copy for some flags has that of its original.
    pub fn rule_name(&self, rule: u16) -> &'static str {
        let mut roles = (0..self.roles.count()).map(|role| self.roles.get(role));
        self.name(
            roles.find(|it| it.symbol == self.header.significant + rule).map_or(rule, |it| it.rule),
        )
    }

    /// The cells for a kind of token, by row. Unlike [`Tables::cell`], it can give [`Op::BUNDLE`].
    #[inline(always)]
    pub fn column(&self, kind: u16) -> List<Cell, { Cell::SIZE }> {
        self.cells.skip(self.columns.get(kind.into()) as usize)
    }

    /// What to do with a kind of token in a row.
    #[inline(always)]
    pub fn cell(&self, row: usize, kind: u16) -> Cell {
        match self.column(kind).get(row) {
            Cell { step: Cell::BUNDLE, next } => {
                self.cells.get(self.short_columns.get(kind.into()) as usize + usize::from(next))
            }
            cell => cell,
        }
    }

    /// What `cell` says to do.
    #[inline(always)]
    pub fn step(&self, cell: Cell) -> Step {
        self.steps.try_get(cell.step.into()).unwrap_or(Step::plain_shift(!cell.step))
    }

    /// What is known of a token kind.
    #[inline]
    pub fn token(&self, kind: u16) -> TokenInfo {
        self.tokens.get(kind.into())
    }
}

// Inlined once for each section, its bounds checks take LLVM exponential time to reason about.
#[inline(never)]
const fn section(bytes: &mut &'static [u8]) -> &'static [u8] {
    let (length, rest) = bytes.split_first_chunk().expect("a section has a length");
    let (section, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
    *bytes = rest;
    section
}

fn write_section<R: Record>(records: &[R], out: &mut Vec<u8>) {
    ((records.len() * R::SIZE) as u32).write(out);
    for record in records {
        record.write(out);
    }
}
