//! Parses by hand, as the reader of `docs/architecture.md` would, with the table that `pgen dump`
//! prints.

use std::collections::HashMap;

/// The lines under each heading, such as `state 1`: what each is for, and what it says to do.
struct Table<'a>(HashMap<&'a str, Vec<(&'a str, &'a str)>>);

impl<'a> Table<'a> {
    fn read(dump: &'a str) -> Table<'a> {
        let (mut table, mut heading) = (HashMap::<_, Vec<_>>::new(), "");
        for line in dump.lines() {
            let (key, rest) = line.split_once(": ").unwrap();
            match key.strip_prefix("  ") {
                Some(keys) => table.entry(heading).or_default().push((keys, rest)),
                None => heading = key,
            }
        }
        Table(table)
    }

    fn look_up(&self, heading: &str, key: &str) -> &'a str {
        let line = self.0[heading].iter().find(|(keys, _)| keys.split(' ').any(|it| it == key));
        line.map_or("fail", |line| line.1)
    }
}

/// A line for each move. `title` is `INPUT by rival N`, where each character of INPUT is a token.
pub fn walk(dump: &str, title: &str) -> String {
    let (mut rest, rival) = title.split_once(" by rival ").unwrap();
    let (table, rival) = (Table::read(dump), rival.parse::<usize>().unwrap());
    let (mut state, mut stack) = ("0".to_owned(), Vec::new());
    let mut out = format!("{title}\n\ninput   state  stack  move\n");
    loop {
        let token = match rest.chars().next() {
            None => "ENDMARKER".to_owned(),
            Some('a'..='z') => "NAME".to_owned(),
            Some(other) => format!("\"{other}\""),
        };
        let mut moves = table.look_up(&format!("state {state}"), &token).to_owned();
        if moves.starts_with("decision") {
            moves = format!("rival {rival}: {}", table.0[&*moves][rival - 1].1);
        }
        if let Some((_, node)) = moves.split_once("finish ") {
            let goto = table.look_up(&format!("resume {}", stack.last().unwrap()), node);
            moves = format!("{moves}, {goto}");
        }
        out += &format!("{rest:>6}  {state:5}  {:5}  {moves}\n", stack.join(" "));
        let mut next = None;
        for part in moves.split([',', ':']) {
            match part.split_whitespace().collect::<Vec<_>>()[..] {
                ["push", "resume", resume] => stack.push(resume.to_owned()),
                ["pop"] => _ = stack.pop(),
                ["shift"] => rest = &rest[1..],
                ["go", "to", target] => next = Some(target.to_owned()),
                _ => {}
            }
        }
        let Some(next) = next else { return out };
        state = next;
    }
}
