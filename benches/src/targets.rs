//! The project's targets beside what this run measured. A miss is reported, not an error: it
//! may be the machine's noise.

use crate::table;

#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

#[derive(Default)]
pub struct Targets {
    rows: Vec<Vec<String>>,
}

impl Targets {
    /// Every value must reach the goal. `None` means that a contestant did not run.
    pub fn add(&mut self, what: &str, goal: Goal, measured: Option<impl AsRef<[f64]>>) {
        let Some(measured) = measured else { return };
        let values = measured.as_ref();
        let (goal, met) = match goal {
            Goal::AtLeast(least) => {
                (format!("at least {least}"), values.iter().all(|&value| value >= least))
            }
            Goal::AtMost(most) => {
                (format!("at most {most}"), values.iter().all(|&value| value <= most))
            }
        };
        let values: Vec<_> = values.iter().map(|value| format!("{value:.2}")).collect();
        let verdict = if met { "yes" } else { "NO" };
        self.rows.push(vec![what.to_owned(), goal, values.join(" / "), verdict.to_owned()]);
    }

    pub fn print(&self) {
        if !self.rows.is_empty() {
            println!("## Targets\n");
            table::print(&["Measure", "Target", "Measured", "Met"], &self.rows);
        }
    }
}

pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}
