//! Results, and printing them as Markdown.

/// Figures by contestant and input.
pub struct Figures {
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub name: &'static str,
    pub builds: &'static str,
    pub values: Vec<f64>,
}

impl Figures {
    pub fn of(&self, name: &str) -> Option<&[f64]> {
        let row = self.rows.iter().find(|row| row.name == name)?;
        Some(&row.values)
    }

    /// One ratio for each column, if both contestants ran.
    pub fn ratios(&self, name: &str, peer: &str) -> Option<Vec<f64>> {
        let pairs = self.of(name)?.iter().zip(self.of(peer)?);
        Some(pairs.map(|(own, other)| own / other).collect())
    }

    pub fn print(&self, decimals: usize) {
        let mut header = vec!["Parser", "Builds"];
        header.extend(self.columns.iter().map(String::as_str));
        let rows = self.rows.iter().map(|row| {
            let mut cells = vec![row.name.to_owned(), row.builds.to_owned()];
            cells.extend(row.values.iter().map(|value| format!("{value:.decimals$}")));
            cells
        });
        print(&header, &rows.collect::<Vec<_>>());
    }
}

/// Pads the cells, so that the table also reads well in a terminal.
pub fn print(header: &[&str], rows: &[Vec<String>]) {
    if rows.is_empty() {
        println!("No contestant ran.\n");
        return;
    }
    let mut widths: Vec<_> = header.iter().map(|cell| cell.chars().count()).collect();
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    let rule: Vec<_> = widths.iter().map(|&width| "-".repeat(width)).collect();
    print_line(header, &widths);
    print_line(&rule, &widths);
    for row in rows {
        print_line(row, &widths);
    }
    println!();
}

fn print_line(cells: &[impl AsRef<str>], widths: &[usize]) {
    for (cell, &width) in cells.iter().zip(widths) {
        print!("| {:width$} ", cell.as_ref());
    }
    println!("|");
}
