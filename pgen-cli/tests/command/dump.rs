use serde_json::{Value, json};

use crate::support::{AMBIGUOUS, FUNCTIONS, Folder, LANG};

fn as_json(grammar: &str, options: &str) -> Value {
    let out = Folder::with(grammar).run(&format!("dump g.pgen --format json {options}")).ok();
    serde_json::from_str(&out).unwrap()
}

#[test]
fn dfas_have_the_shape_of_cpythons_tables() {
    let folder = Folder::new().and("Grammar", "s: ('x' | t)+\nt: NAME\n");
    let out = folder.run("dump Grammar --stage dfa --format json --rule s").ok();
    let states = json!([
        {"accept": false, "arcs": {"\"x\"": 1, "t": 1}},
        {"accept": true, "arcs": {"\"x\"": 1, "t": 1}},
    ]);
    let expected = json!({"rules": [{"name": "s", "first": ["\"x\"", "NAME"], "states": states}]});
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap(), expected);
}

#[test]
fn each_stage_has_fewer_states() {
    let grammar = r#"s: "x" "a" "b"+ | "y" "a" "b"+;"#;
    let [nfa, subset, dfa] = ["nfa", "subset", "dfa"].map(|stage| {
        as_json(grammar, &format!("--stage {stage}"))["rules"][0]["states"]
            .as_array()
            .unwrap()
            .len()
    });
    assert!(nfa > subset && subset > dfa && dfa == 4, "{nfa} {subset} {dfa}");
}

#[test]
fn json_loses_no_arc() {
    let nfa = as_json(r#"s: "x" "a" | "x" "b";"#, "--stage nfa");
    assert_eq!(nfa["rules"][0]["states"][0]["arcs"]["\"x\""].as_array().unwrap().len(), 2);
    let labelled = r#"s: t "a" | "x" "b"; #[inline] #[label = "a t"] t: "x";"#;
    let arcs = &as_json(labelled, "--stage dfa")["rules"][0]["states"][0]["arcs"];
    assert_eq!(arcs.as_object().unwrap().len(), 2);
}

#[test]
fn sets_as_json() {
    let grammar = r#"s: t "x" t; t: "y"?;"#;
    let first = json!({"name": "t", "nullable": true, "first": ["\"y\""]});
    assert_eq!(as_json(grammar, "--stage first")["rules"][1], first);
    let follow = json!({"name": "t", "follow": ["\"x\"", "ENDMARKER"]});
    assert_eq!(as_json(grammar, "--stage follow")["rules"][1], follow);
}

#[test]
fn only_json_spells_a_large_class_out() {
    let grammar = r#"token L = r"\p{Letter}"; s: L;"#;
    let states = &as_json(grammar, "--stage lexer")["modes"][0]["states"];
    let class = states[0]["arcs"].as_object().unwrap().keys().next().unwrap();
    assert!(class.contains('Ω') || class.contains('Σ'), "{class}");
    assert_eq!(states[1]["kind"], "L");
    let text = Folder::with(grammar).run("dump g.pgen --stage lexer --rule main").ok();
    assert!(text.contains("[A-Za-z") && text.contains("…] -> 1") && text.len() < 200, "{text}");
}

#[test]
fn text_stays_text_in_dot() {
    let dot = Folder::with(r#"s: "\"]; \\N &lt;";"#).run("dump g.pgen --format dot").ok();
    assert!(dot.contains(r#"s0_0 -> s0_1 [label="\"\\\"]; \\\\N &amp;lt;\""];"#), "{dot}");
}

#[test]
fn the_table_shows_each_way_to_decide() {
    let shows = |grammar, words: &[&str]| {
        let table = Folder::with(grammar).run("dump g.pgen --stage table").ok();
        assert!(words.iter().all(|word| table.contains(word)), "{words:?} in\n{table}");
    };
    shows(LANG, &["expr<operator 1>.1", "expr<exit "]);
    shows(FUNCTIONS, &["by #[when(is_cast)]\n  yes: ", "item<when is_cast>.1"]);
    shows(r#"s: t "a" "b"; t: "x" ["a" "c"];"#, &["by the token 1 ahead", "\"b\": finish t"]);
    shows(r#"s: &("a" "b") "a" "b" | "a" "c";"#, &["by whether test 0"]);
    shows(r#"soft "a"; token N = r"[a-z]"; s: "a" "," N;"#, &["\"a\": read it as N"]);
    Folder::with(AMBIGUOUS).run("dump g.pgen --stage table").says(1, &["two trees"]);
}

#[test]
fn conflicts_are_no_obstacle_but_errors_are() {
    assert!(Folder::with(AMBIGUOUS).run("dump g.pgen").ok().contains("a -> 1, b -> 1"));
    assert_eq!(Folder::with("s: t;").run("dump g.pgen").says(1, &["`t`"]).out, "");
}

#[test]
fn wrong_use() {
    let folder = Folder::with(LANG);
    folder.run("dump g.pgen --stage first --format dot").says(2, &["not graphs"]);
    folder.run("dump g.pgen --stage table --format dot").says(2, &["as text"]);
    folder.run("dump g.pgen --rule none").says(2, &["no rule `none`", "`stmt`"]);
    folder.run("dump g.pgen --rule comma").says(2, &["copied into"]);
    folder.run("dump g.pgen --stage lexer --rule stmt").says(2, &["no mode `stmt`", "`main`"]);
}
