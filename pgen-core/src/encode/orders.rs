//! The tables with which the run time compares two readings.

use super::narrow;
use super::threads::ThreadTables;
use crate::check::OrderId;
use crate::states::{DotId, Graph, Kernel, Lhs, ResumeId, StateId, Threads};
use crate::table::{NONE, Order, OrderSymbol, RowInfo, Sections};
use crate::util::{Map, TooLarge};

/// Fills in the sections, given the state of each row that has one, and the resumes by number.
pub fn encode(
    graph: &Graph,
    threads: Option<&mut ThreadTables>,
    rows: impl Iterator<Item = Option<StateId>>,
    resumes: impl Iterator<Item = (u16, ResumeId)>,
    columns: &[Lhs],
    sections: &mut Sections,
) -> Result<(), TooLarge> {
    narrow(graph.machines.orders.len())?;
    let (of_dot, starts, all) = Default::default();
    let mut lists = Lists { graph, threads, of_dot, starts, all };
    let mut infos: Map<StateId, RowInfo> = Map::default();
    let mut info = |state: StateId| {
        if let Some(&known) = infos.get(&state) {
            return Ok(known);
        }
        let kernel = &graph.states[state];
        let info = RowInfo {
            orders: lists.start_of(kernel, None)?,
            role: graph.last_role(kernel) as u16,
            is_fresh: kernel.items.iter().any(|item| item.is_unary).into(),
            is_innermost: kernel.items.iter().all(|item| item.origin == 0).into(),
        };
        Ok(*infos.get_or_insert(state, info))
    };
    sections.row_infos = rows.map(|state| info(state.unwrap_or(0))).collect::<Result<_, _>>()?;
    sections.takers.clear();
    for takers in graph.takers.iter() {
        let list = lists.of_threads(takers)?;
        sections.takers.extend(list.map(|it| lists.add(it)));
    }
    sections.resume_orders.clear();
    let mut columns_of = vec![Vec::new(); graph.machines.all.len()];
    (0..).zip(columns).for_each(|(column, lhs)| columns_of[lhs.machine].push(column));
    for (number, resume) in resumes {
        let (kernel, mut columns) = (&graph.resumes[resume], Vec::new());
        if kernel.items.iter().all(|item| item.origin == 0) {
            let machines = kernel.items.iter().map(|it| graph.machines.dots[it.dot].machine);
            columns.extend(machines.flat_map(|machine| &columns_of[machine]));
        }
        let (number, orders) = (usize::from(number), &mut sections.resume_orders);
        orders.resize(orders.len().max(number + 1), 0);
        orders[number] = lists.start_of(kernel, Some(columns))?;
    }
    sections.order_lists = lists.all;
    (sections.orders, sections.order_symbols) = Default::default();
    for order in &graph.machines.orders {
        let (first, count) = (sections.order_symbols.len() as u32, order.symbols.len() as u16);
        let (rule, is_ordered) = (order.rule as u16, order.ranks_alternatives().into());
        sections.orders.push(Order { first, count, rule, is_ordered });
        sections.order_symbols.extend(order.symbols.iter().map(|&(symbol, group)| OrderSymbol {
            symbol: graph.grammar.number_of(symbol) as u16,
            group: group as u16,
        }));
    }
    Ok(())
}

/// Lists of orders or threads, each ended by `NONE`.
struct Lists<'a, 'g> {
    graph: &'a Graph<'g>,
    threads: Option<&'a mut ThreadTables>,
    of_dot: Map<DotId, Vec<OrderId>>,
    starts: Map<Vec<u16>, u32>,
    all: Vec<u16>,
}

impl Lists<'_, '_> {
    /// The list of the kernel's threads or orders, and after it any `columns`.
    fn start_of(&mut self, kernel: &Kernel, columns: Option<Vec<u16>>) -> Result<u32, TooLarge> {
        // While a frame holds one child, that is compared by itself.
        let is_fresh = kernel.items.iter().any(|item| item.is_unary);
        let threads = if is_fresh { Threads::default() } else { self.graph.threads(kernel, 0) };
        let mut list = self.of_threads(&threads)?.unwrap_or_else(|| self.of_orders(kernel));
        list.extend(columns.into_iter().flat_map(|columns| [NONE].into_iter().chain(columns)));
        Ok(self.add(list))
    }

    /// The numbers of `threads`, if the tables have threads.
    fn of_threads(&mut self, threads: &Threads) -> Result<Option<Vec<u16>>, TooLarge> {
        self.threads.as_mut().map(|tables| tables.waiting(self.graph, threads)).transpose()
    }

    /// The orders that the kernel's items can end with.
    fn of_orders(&mut self, kernel: &Kernel) -> Vec<u16> {
        let (machines, mut list) = (self.graph.machines, Vec::new());
        for item in &kernel.items {
            for &order in &*self.of_dot.get_or_insert_with(item.dot, |&it| machines.orders_from(it))
            {
                let order = order as u16;
                list.extend((order != 0 && !list.contains(&order)).then_some(order));
            }
        }
        list
    }

    fn add(&mut self, list: Vec<u16>) -> u32 {
        *self.starts.get_or_insert_with(list, |list| {
            let start = self.all.len() as u32;
            self.all.extend(list.iter().chain(&[NONE]));
            start
        })
    }
}
