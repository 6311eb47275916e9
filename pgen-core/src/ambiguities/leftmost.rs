//! Compares two whole trees by `#[leftmost]`: it lists their choices, and finds the first that
//! differs.
//!
//! ```text
//! s: "if" s ["else" s] | "go";
//!
//!   (s "if" (s "if" (s "go") "else" (s "go")))      "if"  s  "if"  s  "go"  end  "else"  …
//!   (s "if" (s "if" (s "go")) "else" (s "go"))      "if"  s  "if"  s  "go"  end  end     …
//! ```

use std::cmp::Ordering;

use super::compare::Parting;
use super::readings::Tree;
use crate::states::Graph;

/// A node takes a child, or ends.
#[derive(Clone, Copy)]
struct Choice {
    rank: u32,
    node: usize,
    child: Option<usize>,
}

/// The rank of making a node no left operand of another. Any operator comes before that.
const STOPS: u32 = u32::MAX;

enum Step {
    /// Lists the choices of a tree, and says whether it is a left operand.
    Enter(usize, bool),
    Make(Choice),
}

/// The preferred tree is the lesser.
pub fn compare(graph: &Graph, trees: &[Tree], roots: [usize; 2]) -> Result<Ordering, Parting> {
    let [one, other] = roots.map(|root| choices(graph, trees, root));
    let Some((one, other)) = one.iter().zip(&other).find(|(one, other)| one.rank != other.rank)
    else {
        return Ok(Ordering::Equal);
    };
    let made = [one, other].into_iter().filter(|choice| choice.rank != STOPS);
    let mut rules = made.map(|choice| graph.machines.rule_at(trees[choice.node].dot));
    match rules.find(|&rule| !graph.grammar.rules[rule].policy.is_leftmost()) {
        None => Ok(one.rank.cmp(&other.rank)),
        Some(rule) => {
            Err(Parting { rule, nodes: [one.node, other.node], children: [one.child, other.child] })
        }
    }
}

fn choices(graph: &Graph, trees: &[Tree], root: usize) -> Vec<Choice> {
    let (mut all, mut todo) = (Vec::new(), vec![Step::Enter(root, false)]);
    let cycle = |tree: usize| trees[tree].symbol.rule().map(|rule| graph.sets.left_cycle[rule]);
    while let Some(step) = todo.pop() {
        let (node, is_operand) = match step {
            Step::Make(choice) => {
                all.push(choice);
                continue;
            }
            Step::Enter(tree, _) if cycle(tree).is_none() => continue,
            Step::Enter(node, is_operand) => (node, is_operand),
        };
        let Tree { dot, children, .. } = &trees[node];
        let path = graph.machines.path_to(*dot, &trees[node].symbols(trees)).unwrap_or_default();
        let mut steps = Vec::new();
        for (index, (arc, &child)) in path.iter().zip(children).enumerate() {
            let choice = Step::Make(Choice { rank: arc.rank, node, child: Some(child) });
            match index == 0 && cycle(child) == cycle(node) {
                true => steps.extend([Step::Enter(child, true), choice]),
                false => steps.extend([choice, Step::Enter(child, false)]),
            }
        }
        let ends =
            [graph.machines.dots[*dot].end_rank].into_iter().chain((!is_operand).then_some(STOPS));
        steps.extend(ends.map(|rank| Step::Make(Choice { rank, node, child: None })));
        todo.extend(steps.into_iter().rev());
    }
    all
}
