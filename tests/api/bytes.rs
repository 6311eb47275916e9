//! `#![bytes]`.

pgen::grammar! {
    mod pairs;
    #![bytes]

    token KEY = r"[a-z\xe0-\xff]+";
    #[contextual] token VALUE = r"[^;]+";

    file -> Vec<(&'input [u8], &'input [u8])>: all=pair* => { all };
    pair -> (&'input [u8], &'input [u8]): key=KEY "=" value=VALUE ";" => { (key, value) };
}

#[test]
fn views_and_actions_have_bytes() {
    let text = b"caf\xe9=\x00\xff;a=\xc3;";
    let wanted = [(&b"caf\xe9"[..], &b"\x00\xff"[..]), (b"a", b"\xc3")];
    for parser in [pairs::Parser::new(), pairs::Parser::new().on_tables()] {
        assert_eq!(parser.build(text).unwrap(), wanted);
        let tree = parser.parse(text).unwrap();
        assert!(tree.ast().all().map(|it| (it.key().text(), it.value().text())).eq(wanted));
    }
}

#[test]
fn a_message_spells_bytes_and_counts_each_as_a_column() {
    let text = b"\xe9\xe9\x80;";
    let error = pairs::parse(text).unwrap_err();
    assert_eq!((error.span(), error.column()), (2..3, 3));
    assert_eq!(error.message(), r"expected `=`, found `\x80`");
    assert!(error.render("file", text).to_string().contains(r"\xe9\xe9\x80;"));
}

#[test]
fn recovery_keeps_every_byte() {
    let text = b"a\x80=1;b=\xff;c=2";
    let (tree, errors) = pairs::recover(text);
    assert_eq!((errors.len(), tree.ast().all().count()), (2, 3));
    assert!(tree.tokens().flat_map(|it| it.text()).eq(text));
}

#[test]
fn there_is_no_byte_order_mark() {
    assert_eq!(pairs::parse(b"\xef\xbb\xbfa=1;").unwrap_err().span().start, 1);
}
