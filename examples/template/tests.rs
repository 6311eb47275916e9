use crate::{template, variables};

fn parts(text: &str) -> Vec<String> {
    let tree = template::parse(text).unwrap();
    tree.ast().parts().map(|part| part.text().to_owned()).collect()
}

#[test]
fn the_sample_parses() {
    let tree = template::parse(include_str!("page.html")).unwrap();
    assert_eq!(Vec::from_iter(variables(&tree)), ["item", "items", "shop", "tax"]);
}

#[test]
fn code_is_text_outside_its_delimiters() {
    assert_eq!(parts(" if { a }} + {{ '}}' }}{"), [" if { a }} + ", "{{ '}}' }}", "{"]);
}

#[test]
fn comments_and_raw_blocks_end_at_their_first_closer() {
    assert_eq!(parts("a{# {{ #}b{# #}"), ["a", "b"]);
    let raw = "{% raw %}{{ {# {% if %}\n{%endraw%}";
    assert_eq!(parts(&format!("{raw}a{raw}")), [raw, "a", raw]);
}

#[test]
fn an_else_belongs_to_the_innermost_block() {
    let text = "{% if a %}{% for b in c %}d{% else %}e{% endfor %}{% else %}f{% endif %}";
    let tree = template::parse(text).unwrap();
    let Some(template::ast::Part::If(block)) = tree.ast().parts().next() else { panic!() };
    assert_eq!(block.otherwise().unwrap().text(), "f");
}

#[test]
fn an_expression_parses_without_delimiters() {
    let tree = template::parse_expr("not a | b > 1").unwrap();
    assert_eq!(
        tree.sexp().to_string().replace('"', ""),
        "(not not (binary (filter (variable a) | b) > (literal 1)))"
    );
    assert!(template::parse_expr("a }} b").is_err());
}

#[test]
fn refuses_ordinary_mistakes() {
    for text in [
        "{{ }}",
        "{{ a",
        "{{ a %}",
        "{{ a < b < c }}",
        "{# a",
        "{% raw %}a",
        "{% if a %}",
        "{% if a %}{% endfor %}",
        "{% if a %}{% else %}{% elif b %}{% endif %}",
        "{% endif %}",
    ] {
        assert!(template::parse(text).is_err(), "{text:?}");
    }
}
