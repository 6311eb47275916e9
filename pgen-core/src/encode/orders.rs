//! The tables with which the run time compares two readings.

use super::narrow;
use crate::check::OrderId;
use crate::states::{DotId, Graph, Kernel, Lhs, ResumeId, StateId};
use crate::table::{NONE, Order, OrderSymbol, RowInfo, Sections};
use crate::util::{Map, TooLarge};

/// Fills in the sections, given the state of each row that has one, and the resumes by number.
pub fn encode(
    graph: &Graph,
    rows: impl Iterator<Item = Option<StateId>>,
    resumes: impl Iterator<Item = (u16, ResumeId)>,
    columns: &[Lhs],
    sections: &mut Sections,
) -> Result<(), TooLarge> {
    narrow(graph.machines.orders.len())?;
    let mut lists =
        Lists { graph, of_dot: Map::default(), starts: Map::default(), all: Vec::new() };
    let mut infos: Map<StateId, RowInfo> = Map::default();
    let mut info = |state: StateId| {
        *infos.get_or_insert_with(state, |_| {
            let kernel = &graph.states[state];
            RowInfo {
                orders: lists.start_of(kernel, None),
                role: graph.last_role(kernel) as u16,
                is_fresh: kernel.items.iter().any(|item| item.is_unary).into(),
                is_innermost: kernel.items.iter().all(|item| item.origin == 0).into(),
            }
        })
    };
    sections.row_infos = rows.map(|state| info(state.unwrap_or(0))).collect();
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
        orders[number] = lists.start_of(kernel, Some(columns));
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

/// Lists of orders, each ended by `NONE`.
struct Lists<'a, 'g> {
    graph: &'a Graph<'g>,
    of_dot: Map<DotId, Vec<OrderId>>,
    starts: Map<Vec<u16>, u32>,
    all: Vec<u16>,
}

impl Lists<'_, '_> {
    /// The list of the orders that the kernel's items can end with, and after it any `columns`.
    fn start_of(&mut self, kernel: &Kernel, columns: Option<Vec<u16>>) -> u32 {
        let (machines, mut list) = (self.graph.machines, Vec::new());
        for item in &kernel.items {
            for &order in &*self.of_dot.get_or_insert_with(item.dot, |&it| machines.orders_from(it))
            {
                let order = order as u16;
                list.extend((order != 0 && !list.contains(&order)).then_some(order));
            }
        }
        list.extend(columns.into_iter().flat_map(|columns| [NONE].into_iter().chain(columns)));
        *self.starts.get_or_insert_with(list, |list| {
            let start = self.all.len() as u32;
            self.all.extend(list.iter().chain(&[NONE]));
            start
        })
    }
}
