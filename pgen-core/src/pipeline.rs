//! Runs the stages in order.

use crate::check::Checked;
use crate::compiled::{Obstacle, Program};
use crate::decisions::Decision;
use crate::diagnostic::Diagnostics;
use crate::encode;
use crate::lexer::Lexer;
use crate::limits;
use crate::pushdown::{Effort, Pushdown};
use crate::rules::Rules;
use crate::states::Machines;
use crate::syntax::Grammar;
use crate::table::Production;
use crate::views::Views;
use crate::views::unit_actions::unit_cases;

pub use crate::encode::{Packing, Shortcuts};

/// A grammar and its automata. Only to be trusted if no error has been reported.
pub struct Analysis {
    /// The checked grammar.
    pub grammar: Checked,
    /// The tokens' automata.
    pub lexer: Lexer,
    /// The rules' automata.
    pub rules: Rules,
    /// How the parser's table is laid out. Only tests change it.
    pub packing: Packing,
    /// How much work goes into the parser's speed and into what is said of it.
    pub effort: Effort,
}

/// All that the macro emits.
pub struct Compiled {
    /// What [`crate::table::Tables::decode`] reads.
    pub tables: Vec<u8>,
    /// The compiled parser, or why there is none.
    pub program: Result<Program, Obstacle>,
    /// The kinds of node that the parser makes, which the tables have too.
    pub productions: Vec<Production>,
    /// The names and shapes of the generated types.
    pub views: Views,
    /// How many states the parser has.
    pub states: usize,
    /// The places that are not plain LL(1).
    pub decisions: Vec<Decision>,
}

impl Analysis {
    /// Runs the stages that look at each token and rule by itself.
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Analysis> {
        let mut grammar = Checked::new(grammar, diagnostics);
        if grammar.starts.is_empty() {
            return None;
        }
        let rules = Rules::new(&mut grammar, diagnostics);
        let lexer = Lexer::new(&grammar, &rules.sets, diagnostics);
        Some(Analysis {
            grammar,
            lexer,
            rules,
            packing: Packing::default(),
            effort: Effort::default(),
        })
    }

    /// Runs the other stages. There is a result exactly if no error has been reported.
    pub fn compile(&self, diagnostics: &mut Diagnostics) -> Option<Compiled> {
        let Analysis { grammar, lexer, packing, .. } = self;
        let (sections, program, views, states, decisions) =
            self.with_parser(diagnostics, |pushdown, mut program, views| {
                let sections =
                    encode::tables(grammar, lexer, &pushdown, *packing, program.as_mut().ok());
                (sections, program, views, pushdown.graph.states.len(), pushdown.decided.decisions)
            })?;
        let sections = sections.map_err(|part| {
            let limit = limits::TABLE_ENTRIES;
            let message = format!("the {part} has too many states for its tables, which hold {limit} entries and 16-bit numbers");
            diagnostics.error(grammar.span, message);
        }).ok()?;
        let tables = sections.encode();
        Some(Compiled {
            tables,
            program,
            productions: sections.productions,
            views,
            states,
            decisions,
        })
    }

    /// Builds the parser and lends it to `then`, unless an error has been reported.
    ///
    /// In `"{%" "if" part* "{%" "end"`, merging leaves open whose the second `"{%"` is, and nested
    /// parts pile up such children. A compiled function cannot hold those, but it can look ahead. So
    /// a parser that keeps the two apart is taken if more of it is compiled and it has no more forks.
    pub(crate) fn with_parser<T>(
        &self,
        diagnostics: &mut Diagnostics,
        then: impl FnOnce(Pushdown<'_>, Result<Program, Obstacle>, Views) -> T,
    ) -> Option<T> {
        let Analysis { grammar, lexer, rules, effort, .. } = self;
        let mut views = Views::new(grammar, diagnostics);
        let machines = Machines::new(grammar, rules, diagnostics)?;
        let values = &mut views.values;
        values.unit_cases = unit_cases(grammar, &machines, &values.steps);
        let build = |effort, diagnostics: &mut Diagnostics| {
            let pushdown =
                Pushdown::new(grammar, rules, &machines, &lexer.soft, effort, diagnostics);
            let pushdown = pushdown.filter(|_| !diagnostics.has_errors())?;
            Some((Program::new(&pushdown, lexer, values), pushdown))
        };
        let mut best = build(*effort, diagnostics)?;
        let count = |(program, pushdown): &(Result<Program, Obstacle>, Pushdown<'_>)| {
            let left_out = program.as_ref().map_or(usize::MAX, |it| it.rules_on_tables().len());
            (left_out, pushdown.decided.forks().count())
        };
        let has_waiting_children = match &best.0 {
            Ok(program) => program.rules_on_tables().iter().any(|it| it.1 == Obstacle::Children),
            Err(obstacle) => *obstacle == Obstacle::Children,
        };
        let less = Effort { merges_recursion: false, search: 0, ..*effort };
        if has_waiting_children
            && let Some(other) = build(less, &mut Diagnostics::default())
            && count(&other).0 < count(&best).0
            && count(&other).1 <= count(&best).1
        {
            best = other;
        }
        Some(then(best.1, best.0, views))
    }
}
