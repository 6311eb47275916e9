use super::{sql, tables_read};

/// The expression with brackets around each node that has several children.
fn grouped(expression: &str) -> String {
    let text = format!("select {expression}");
    let tree = sql::parse(&text).unwrap();
    let top = tree.root().descendants().find(|node| node.text() == expression).unwrap();
    let parts = top.walk().map(|event| match event {
        pgen::WalkEvent::Enter(_) => "(".to_owned(),
        pgen::WalkEvent::Token(token) => format!(" {} ", token.text()),
        pgen::WalkEvent::Leave(_) => ")".to_owned(),
    });
    let words = parts.collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
    words.replace("( ", "(").replace(" )", ")")
}

#[test]
fn the_sample_parses() {
    let tree = sql::parse(include_str!("library.sql")).unwrap();
    assert_eq!(tree.ast().statements().count(), 5);
    assert_eq!(tables_read(&tree), ["loan", "loan", "book", "counts"]);
}

#[test]
fn operators_group_as_in_sqlite() {
    assert_eq!(grouped("a between b and c and d"), "((a between b and c) and d)");
    assert_eq!(grouped("not a is not b + c"), "(not (a is not (b + c)))");
    assert_eq!(grouped("a like b or c = d in e"), "((a like b) or ((c = d) in e))");
    assert_eq!(grouped("a like b = c escape d"), "(a like (b = c) escape d)");
}

#[test]
fn keywords_are_names_where_they_have_to_be() {
    let tree = sql::parse("select * from t window left join u").unwrap();
    assert_eq!(tables_read(&tree), ["t", "u"]);
    let kind_of = |text| tree.tokens().find(|token| token.text() == text).unwrap().kind();
    assert_eq!((kind_of("window"), kind_of("left")), (sql::Token::Id, sql::Token::Left));
    assert!(sql::parse("SELECT end, begin AS key FROM temp.plan WHERE row > 1").is_ok());
}

#[test]
fn an_error_is_at_the_first_wrong_token() {
    let error = sql::parse("select a from t where b between 1 order by a").unwrap_err();
    assert_eq!(error.span(), 34..39);
    assert!(error.expected().any(|token| token == sql::Token::And));
}

#[test]
fn a_double_equals_sign_stands_wherever_a_single_one_does() {
    for text in ["update t set a == 1", "update t set (a, b) == (1, 2)", "pragma a == 1"] {
        assert!(sql::parse(text).is_ok(), "{text}");
    }
}

#[test]
fn a_malformed_literal_is_not_a_value_with_an_alias() {
    for literal in ["1abc", "1.a", "1.5e", ".5_", "1e5x", "1$", "1é", "0x", "x'1'", "X'no'"] {
        assert!(sql::parse(&format!("select {literal}")).is_err(), "{literal}");
    }
    assert!(sql::parse("select 1 abc, 1'a', 1.e5, x'1f', x 'a', ax'b'").is_ok());
}
