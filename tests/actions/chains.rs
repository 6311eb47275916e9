//! Nodes with one child, for which the parser makes no move.

pgen::grammar! {
    mod g;
    token NAME = r"[a-z]+";
    token NUMBER = r"[0-9]+";
    skip SPACE = " ";
    context log: Vec<&'static str>;

    all -> Vec<String>: (items=outer | "~" outer | "#" untyped)* => { items };
    outer -> String:
        | it=passing             => { log.push("outer"); format!("o({it})") }
        | "!"                    => { "bang".into() }
        | a=passing "+" b=inner  => { format!("{a}+{b}") };
    passing -> String: inner | sign | "(" outer ")";
    sign -> String: it=("<" | ">") => { log.push("sign"); format!("s({it})") };
    inner -> String:
        | it=NAME                => { log.push("name"); format!("n({it})") }
        | it=length              => { log.push("inner"); format!("i({it})") };
    length -> usize: it=NUMBER   => { log.push("length"); it.len() };
    untyped: inner | "?";
}

fn build(text: &str) -> (String, String) {
    let mut log = Vec::new();
    (g::build(text, &mut log).unwrap().join(" "), log.join(" "))
}

#[test]
fn each_node_of_a_chain_acts_once_from_the_inside_out() {
    assert_eq!(build("123"), ("o(i(3))".into(), "length inner outer".into()));
    assert_eq!(build("a < !"), ("o(n(a)) o(s(<)) bang".into(), "name outer sign outer".into()));
}

#[test]
fn a_chain_starts_at_the_last_node_that_has_several_children() {
    assert_eq!(build("(a)"), ("o(o(n(a)))".into(), "name outer outer".into()));
    assert_eq!(build("> + 12"), ("s(>)+i(2)".into(), "sign length inner".into()));
}

#[test]
fn a_chain_whose_value_is_not_wanted_acts_all_the_same() {
    assert_eq!(build("~ a # 1 # ? !"), ("bang".into(), "name outer length inner".into()));
}
