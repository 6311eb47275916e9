//! The gotos that a frame can carry itself, like a return address.

use crate::pushdown::{Goto, Graph, MachineId, ResumeId, StateId};

pub struct Exits {
    /// For each resume, a state that discarding its frame leads to.
    states: Vec<Option<StateId>>,
    /// For each machine, whether its goto is that one in all resumes.
    leaves: Vec<bool>,
}

impl Exits {
    pub fn new(graph: &Graph) -> Exits {
        let (mut states, mut leaves) = (Vec::new(), vec![true; graph.machines.all.len()]);
        for (resume, gotos) in graph.gotos.iter().enumerate() {
            let mut exit = None;
            for (&machine, &goto) in gotos.iter() {
                let Goto { state, discard } = skip_idle_states(graph, resume, goto);
                leaves[machine] &= discard == 1 && *exit.get_or_insert(state) == state;
            }
            states.push(exit);
        }
        Exits { states, leaves }
    }

    pub fn of(&self, resume: ResumeId) -> Option<StateId> {
        self.states[resume]
    }

    /// Whether a node of `machine` always ends its frame, by the exit.
    pub fn is_left_by(&self, machine: MachineId) -> bool {
        self.leaves[machine]
    }
}

/// Follows `goto` through the states that can only finish a node with one child.
pub fn skip_idle_states(graph: &Graph, resume: ResumeId, mut goto: Goto) -> Goto {
    while let Some(machine) = graph.passes_through(goto.state) {
        goto = graph.gotos[resume][&machine];
    }
    goto
}
