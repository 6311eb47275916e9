//! The sizes past which a grammar is refused, and the budgets of the analyses that can give up.
//! `docs/limits.md` lists the limits that users meet.
//!
//! A choice that merging or lookahead gives up on is *left open*: it is made at run time, or is a
//! compile error if the grammar states a `#![lookahead]`.

/// How deep groups, repeats and templates may nest inside one rule.
pub const NESTING: usize = 100;
/// How deep `include` may nest.
pub const INCLUDES: usize = 32;
/// Symbols and operators in all rules together, with templates and inline rules expanded.
pub const GRAMMAR_SIZE: usize = 200_000;
/// Tokens, rules, kinds, labels or modes, each.
pub const NAMES: usize = 8_000;
/// The largest `#![lookahead]`.
pub const LOOKAHEAD: usize = 16;
/// Flags in one grammar.
pub const FLAGS: usize = u32::BITS as usize;
/// Modes that one token enters, or leaves.
pub const MODES_AT_ONCE: usize = 16;
/// Steps in following the rules through the lexer's modes and layout.
pub const FLOW_WORK: usize = 1_000_000;
/// Characters that one look-ahead in a pattern reads.
pub const PATTERN_LOOK_AHEAD: usize = 64;
/// Alternatives of one pattern that differ in their look-behind or have a backreference, and texts
/// of a group for which the rest of a pattern is copied.
pub const PATTERN_COPIES: usize = 16;
/// States in the NFA of one token.
pub const NFA_STATES: usize = 100_000;
/// States in the DFA of one token, one lexer mode or one rule.
pub const DFA_STATES: usize = 20_000;
/// NFA states and arcs visited while one DFA is built.
pub const SUBSET_WORK: usize = 10_000_000;
/// Classes of characters that the tokens tell apart.
pub const CHARACTER_CLASSES: usize = 2_000;
/// States of the whole parser.
pub const PARSER_STATES: usize = 30_000;
/// Items handled while the parser's states are built.
pub const PARSER_WORK: usize = 10_000_000;
/// How many nodes, one inside another, may be undecided while rules are merged. A deeper choice is
/// left open.
pub const MERGE_DEPTH: u8 = 6;
/// Tests at one place that the next token does not settle.
pub const TESTS_AT_A_TOKEN: usize = 8;
/// Parser configurations visited for one lookahead decision. Past that, it is left open.
pub const DECISION_WORK: usize = 200_000;
/// Parser configurations visited for all lookahead decisions together. The decisions after that
/// are left open.
pub const LOOKAHEAD_WORK: usize = 5_000_000;
/// Of that work, one part in this many may go into choices that are left to the run time after all.
/// The decisions after that are left open.
pub const WORK_IN_VAIN: usize = 25;
/// Steps in the search for ambiguous inputs. Once one is found, it takes five times as many. An
/// ambiguity that it misses is an `ErrorKind::Ambiguous` at run time.
pub const SEARCH_WORK: usize = 40_000;
/// States built to try the fixes of conflicts. Past that, only `#[ordered]` is offered.
pub const TRIAL_STATES: usize = 10_000;
/// Tokens in the shortest input of a rule, which error recovery may have to make up.
pub const SHORTEST_INPUT: u64 = 50_000;
/// Entries in one table.
pub const TABLE_ENTRIES: usize = 16_000_000;
/// Conflicts reported for one grammar.
pub const CONFLICTS: usize = 20;
/// States of a parser that is compiled. A larger one runs on its tables.
pub const COMPILED_STATES: usize = 700;
/// Moves that are written for a compiled parser, before those that do the same are joined.
pub const COMPILED_MOVES: usize = 12_000;
/// Frames that one compiled function pushes for rules that begin alike. The engine has room for them.
pub const COMPILED_FRAMES: usize = crate::table::COMPILED_FRAMES;
/// Children that wait in a compiled function until it is known whose they are.
pub const WAITING_CHILDREN: usize = 8;
/// States of the tokens that start alike, in a compiled lexer. The cursor finds more complex ones.
pub const COMPILED_LEXER_STATES: usize = 200;
