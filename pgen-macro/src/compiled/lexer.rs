//! Writes the compiled lexer: `token_N` for each group, `next_N` for each dispatch, `skip` for the
//! trivia after a token, and `change_mode`.

use std::collections::{BTreeMap, BTreeSet};

use pgen_core::check::Checked;
use pgen_core::compiled::{
    Bytes, Contest, Dispatch, Group, Keywords, Lex, LexerFunctions, Next, Peeked, Rival,
};

use super::entries::Entry;
use super::flow::Flow;
use super::{INLINE_IF_OPTIMISED, alternatives, joined};

/// A group with no more states than this is inlined wherever it is used.
const FEW_STATES: usize = 4;

/// A dispatch with more arms and more uses than this is not inlined. One copy of its branches is
/// predicted better than many.
const FEW_COPIES: usize = 3;

/// The functions that these dispatches need, each of which is called in so many places. Those that are
/// among the `entries` of functions get a copy that is always inlined.
pub fn write(
    grammar: &Checked,
    all: &LexerFunctions,
    dispatches: &BTreeMap<usize, usize>,
    entries: &[Option<Entry<'_>>],
) -> String {
    let groups_of = |id: usize| {
        let groups = all.dispatches[id].modes.iter().flatten().flat_map(|arm| match &arm.1 {
            Lex::Group(group) => vec![*group],
            Lex::Contest(it) => {
                it.contextual.iter().map(|it| it.group).chain(it.ordinary).collect()
            }
            Lex::Tables => Vec::new(),
        });
        BTreeSet::from_iter(groups)
    };
    let (groups, trivia) =
        (BTreeSet::from_iter(dispatches.keys().flat_map(|&id| groups_of(id))), groups_of(0));
    let groups = groups.iter().map(|&id| group(id, &all.groups[id], trivia.contains(&id)));
    let dispatches = dispatches.iter().map(|(&id, &uses)| {
        let is_entry = entries.iter().flatten().any(|entry| entry.0 == id);
        dispatch(id, &all.dispatches[id], uses, is_entry)
    });
    joined(groups.chain(dispatches), "") + &change_mode(grammar) + &skip(grammar, all)
}

fn change_mode(grammar: &Checked) -> String {
    let changers = grammar.definitions.iter().filter(|it| it.changes_mode());
    let arms = changers.map(|it| {
        let (kind, push) = (it.token, &it.push);
        let (mode, pop, significant) = (it.mode, it.pop, grammar.significant);
        format!("({kind}, {mode}) => p.change_mode({kind}, {pop}, &{push:?}, {significant}),")
    });
    format!(
        "#[inline] fn change_mode(p: &mut Descent<'_, '_>, kind: u16) {{
            match (kind, p.mode()) {{ {} _ => {{}} }}
        }}",
        joined(arms, "")
    )
}

/// Most trivia is one blank or none, which `skip` tells apart with no branch.
fn skip(grammar: &Checked, all: &LexerFunctions) -> String {
    let significant = grammar.significant;
    let firsts = all.dispatches[0].modes.iter().flatten().flat_map(|arm| arm.0.iter().copied());
    let firsts = BTreeSet::from_iter(firsts);
    let (blank, modes) = all.blank.clone().unwrap_or_default();
    let is_blank = match modes.len() {
        0 => "false".to_owned(),
        count if count == all.dispatches[0].modes.len() => "p.byte(p.at) == 32".to_owned(),
        _ => format!("(p.byte(p.at) == 32) & matches!(p.mode(), {})", alternatives(&modes)),
    };
    let follow = if all.dispatches[0].modes.len() > 1 { "change_mode(p, kind);" } else { "" };
    let body = match firsts.len() {
        0 => String::new(),
        _ => format!(
            "static STARTS_TRIVIA: [u8; 257] = *b\"{}\";
            let end = p.at + ({is_blank}) as usize;
            if STARTS_TRIVIA[p.byte(end) as usize] == 0 {{ p.pass_blank(s, {blank}, end) }}
            else {{ skip_trivia(p, s) }}",
            Vec::from_iter((0..257).map(|it| u8::from(firsts.contains(&it)))).escape_ascii()
        ),
    };
    format!(
        "{INLINE_IF_OPTIMISED} fn skip<S: Target>(p: &mut Descent<'_, '_>, s: &mut S) {{
            if S::REPLAYS {{ p.replayed(s); }} else {{ {body} }}
        }}
        fn skip_trivia(p: &mut Descent<'_, '_>, s: &mut impl Target) {{
            loop {{
                let kind = next_0(p);
                if kind < {significant} || kind == NO {{ break; }}
                p.pass(s, kind); {follow}
            }}
        }}
        #[inline] fn skip_unless<'r, 'i, S: Target>(
            p: &mut Descent<'r, 'i>, s: &mut S,
            immediate: fn(&mut Descent<'r, 'i>) -> u16, frames: usize, row: u16,
        ) {{
            if S::REPLAYS {{ p.replayed(s); return; }}
            s.look(p.at);
            loop {{
                let kind = match immediate(p) {{
                    NO => next_0(p),
                    TABLES => p.contested_token(frames, row),
                    kind => kind,
                }};
                if kind < {significant} || kind == NO {{ break; }}
                p.pass(s, kind); {follow}
            }}
        }}"
    )
}

/// The runs of consecutive numbers in `bytes`, each as its first and its last.
fn ranges(bytes: &[usize]) -> Vec<(usize, usize)> {
    bytes.chunk_by(|one, next| one + 1 == *next).map(|run| (run[0], run[run.len() - 1])).collect()
}

fn pattern(bytes: &[usize]) -> String {
    let range = |&(first, last): &(usize, usize)| format!("{first}..={last}");
    joined(ranges(bytes).iter().map(range), "|")
}

fn group(id: usize, group: &Group, is_trivia: bool) -> String {
    let by_cursor = format!("return p.by_cursor({});", group.start);
    let inline = if group.states.len() <= FEW_STATES { "inline(always)" } else { "inline" };
    let head = format!("#[{inline}] fn token_{id}(p: &mut Descent<'_, '_>) -> u16");
    if group.states.is_empty() {
        return format!("{head} {{ {by_cursor} }}");
    }
    let flow = Flow::new(&group.flow);
    let fall_back =
        format!("if !p.is_near(at, found.1) {{ {by_cursor} }} at = found.1; break 'token found.0;");
    let state = |own: usize| {
        let next = |next| match next {
            Next::State(target, length, found) => {
                let note = found.map_or(String::new(), |kind| format!("found = ({kind}, at);"));
                format!("{note} at += {length}; {}", flow.jump(own, target))
            }
            Next::Token(kind) => format!("break 'token {kind};"),
            Next::Peek(row, length, target) => format!(
                "match peek_{id}_{row}(p, at + {length}) {{ NO => {{}} TABLES => {{ {by_cursor} }} kind => found = (kind, at) }} {}",
                target.map_or(fall_back.clone(), |it| format!(
                    "at += {length}; {}",
                    flow.jump(own, it)
                ))
            ),
            Next::FallBack => fall_back.clone(),
            Next::Cursor => by_cursor.clone(),
        };
        let state = &group.states[own];
        let ((_, last), others) = state.arms.split_last().expect("the end of input has an arm");
        let arms = joined(
            others.iter().map(|arm| format!("{} => {{ {} }}", pattern(&arm.0), next(arm.1))),
            "",
        );
        let choice = match others {
            [] => next(*last),
            _ => format!("match p.byte(at) {{ {arms} _ => {{ {} }} }}", next(*last)),
        };
        run(&state.stays, is_trivia) + &choice
    };
    let check = if group.can_overrun {
        format!("if p.is_overrun() {{ {by_cursor} }}")
    } else {
        String::new()
    };
    let body = flow.write(&state);
    if !body.contains("break 'token") {
        return format!("{head} {{ {by_cursor} }}");
    }
    format!(
        "{head} {{
            {check}
            let mut at = p.at;
            let mut found = (NO, at);
            let kind = 'token: {{ {body} }};
            p.end = at;
            {}
        }} {}",
        keywords(&group.keywords),
        joined(group.peeks.iter().enumerate().map(|(row, arms)| peek(id, row, arms)), "")
    )
}

/// The function for a look-ahead of a group, from its second character on.
fn peek(group: usize, row: usize, arms: &[(Bytes, Peeked)]) -> String {
    let arm = |(bytes, peeked): &(Bytes, Peeked)| {
        let kind = match peeked {
            Peeked::Token(kind) => kind.map_or("NO".to_owned(), |kind| kind.to_string()),
            Peeked::Peek(row, length) => format!("peek_{group}_{row}(p, at + {length})"),
            Peeked::Cursor => "TABLES".to_owned(),
        };
        format!("{} => {kind},", pattern(bytes))
    };
    format!(
        "#[inline] fn peek_{group}_{row}(p: &Descent<'_, '_>, at: usize) -> u16 {{
            match p.byte(at) {{ {} _ => TABLES }}
        }}",
        joined(arms.iter().map(arm), "")
    )
}

/// Moves `at` past all bytes that are among `stays`, many at a time and with no branch for each.
/// Trivia is mostly one blank, which a branch finds sooner.
fn run(stays: &Bytes, is_trivia: bool) -> String {
    let stops: Vec<_> = (0..0x100).filter(|byte| !stays.contains(byte)).collect();
    let are_stops = ranges(&stops).len() < ranges(stays).len();
    let range = |(first, last): (usize, usize)| format!("ByteRange::new({first}, {last})");
    let listed = joined(ranges(if are_stops { &stops } else { stays }).into_iter().map(range), ",");
    let not = if are_stops { "" } else { "!" };
    let scan = match stops[..] {
        [] => "at = p.length;".to_owned(),
        _ => format!(
            "at = p.run(
                at,
                #[inline(always)] |block| {not}among(block, const {{ &[{listed}] }}),
                #[inline(always)] |byte| matches!(byte, {}),
            );",
            pattern(stays)
        ),
    };
    match (stays.is_empty(), is_trivia) {
        (true, _) => String::new(),
        (false, true) => format!("if let {} = p.byte(at) {{ {scan} }}", pattern(stays)),
        (false, false) => scan,
    }
}

fn keywords(Keywords { all, multiplier, bits }: &Keywords) -> String {
    if all.is_empty() {
        return "kind".to_owned();
    }
    let each = |(text, ignores_case, kind): &(String, bool, usize)| {
        format!("(b\"{}\", {ignores_case}, {kind})", text.as_bytes().escape_ascii())
    };
    format!(
        "static KEYWORDS: Keywords<{}> = Keywords::new({multiplier}, &[{}]); p.keyword(&KEYWORDS, kind)",
        1 << bits,
        joined(all.iter().map(each), ",")
    )
}

fn dispatch(id: usize, dispatch: &Dispatch, uses: usize, is_entry: bool) -> String {
    let end = if dispatch.wants_end { "256 => { p.end = p.at; 0 }" } else { "" };
    let by_byte = |arms: &Vec<(Bytes, Lex)>| {
        let arms =
            arms.iter().map(|(bytes, how)| format!("{} => {{ {} }}", pattern(bytes), lex(how)));
        format!("match p.byte(p.at) {{ {} {end} _ => NO }}", joined(arms, ""))
    };
    let (last, others) = dispatch.modes.split_last().expect("there is the main mode");
    let modes =
        others.iter().enumerate().map(|(mode, arms)| format!("{mode} => {},", by_byte(arms)));
    let body = match others {
        [] => by_byte(last),
        _ => format!("match p.mode() {{ {} _ => {} }}", joined(modes, ""), by_byte(last)),
    };
    let is_shared = uses > FEW_COPIES && dispatch.modes.concat().len() > FEW_COPIES;
    let inline = if is_shared { "inline(never)" } else { "inline(always)" };
    let signature = format!("next_{id}(p: &mut Descent<'_, '_>) -> u16");
    let (inlined, body) = match is_entry {
        true => (
            format!("#[inline(always)] fn inlined_{signature} {{ {body} }}"),
            format!("inlined_next_{id}(p)"),
        ),
        false => (String::new(), body),
    };
    format!(
        "{inlined} #[cfg_attr(not(debug_assertions), {inline})] #[cfg_attr(debug_assertions, inline)]
        fn {signature} {{ {body} }}"
    )
}

fn lex(how: &Lex) -> String {
    let Contest { contextual, ordinary, sure, maybe } = match how {
        Lex::Group(group) => return format!("token_{group}(p)"),
        Lex::Tables => return "TABLES".to_owned(),
        Lex::Contest(contest) => contest,
    };
    if let ([Rival { group, is_sure: true, is_fallback: false }], None) =
        (&contextual[..], ordinary)
    {
        return format!("if p.is_overrun() {{ TABLES }} else {{ token_{group}(p) }}");
    }
    let mut code = "if p.is_overrun() { return TABLES; } let mut best = (NO, p.at);".to_owned();
    // A fallback is tried only after the ordinary token, which is found again for the contest.
    if contextual.iter().any(|it| it.is_fallback) {
        let arm = |kinds: &[usize], result: &str| match kinds {
            [] => String::new(),
            _ => format!("{} => {result},", alternatives(kinds)),
        };
        let own = ordinary.map_or("NO".to_owned(), |group| format!("token_{group}(p)"));
        code += &format!(
            "let falls_back = match {own} {{ {} {} _ => true }};",
            arm(sure, "false"),
            arm(maybe, "return TABLES")
        );
    }
    for &Rival { group, is_sure, is_fallback } in contextual {
        let attempt = match is_sure {
            true => format!(
                "let own = token_{group}(p); if own != NO && p.end > best.1 {{ best = (own, p.end); }}"
            ),
            false => format!("if token_{group}(p) != NO {{ return TABLES; }}"),
        };
        code += &if is_fallback { format!("if falls_back {{ {attempt} }}") } else { attempt };
    }
    if let Some(group) = ordinary {
        let wins = |kinds: &[usize], result: &str| match kinds {
            [] => String::new(),
            _ => format!("own @ ({}) if p.end >= best.1 => return {result},", alternatives(kinds)),
        };
        // A long token that loses could be read again and again, unless the cursor remembers it.
        code += &format!(
            "match token_{group}(p) {{
                own if best.0 == NO => return own,
                {} {}
                _ if !p.is_near(p.end, best.1) => return TABLES,
                _ => {{}}
            }}",
            wins(sure, "own"),
            wins(maybe, "TABLES")
        );
    }
    code + "p.end = best.1; best.0"
}
