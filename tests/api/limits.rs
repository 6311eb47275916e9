//! Deep and long inputs.

use pgen::{ErrorKind, Flow};

use crate::{lang, on_small_stack};

pgen::grammar! {
    mod nest;
    value: list | "x";
    list: "[" value* "]";
}

fn nested(levels: usize) -> String {
    "[".repeat(levels) + &"]".repeat(levels)
}

#[test]
fn the_depth_limit_is_exact() {
    assert!(nest::parse(&nested(10_000)).is_ok());
    let error = nest::parse(&nested(10_001)).unwrap_err();
    assert_eq!(error.to_string(), "1:10001: the input is nested more than 10000 levels deep");

    let parser = nest::Parser::new().max_depth(3);
    assert!(parser.parse("[[[x][x]][[x]]]").is_ok());
    let error = parser.parse("[[[[x]]]]").unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::TooDeep, 3..4));
    assert_eq!(parser.recover("[[[[x]]]]").1, [error]);
    assert!(parser.max_depth(0).parse("[]").is_err());
    assert!(parser.max_depth(usize::MAX).parse(&nested(10_001)).is_ok());
}

#[test]
fn chains_of_operators_are_not_nesting() {
    on_small_stack(|| {
        for (link, last_length) in [("1+", 2_000_001), ("1^", 3), ("-", 2)] {
            let input = link.repeat(1_000_000) + "1;";
            let tree = lang::Parser::new().max_depth(5).parse(&input).unwrap();
            assert_eq!(tree.root().span(), 0..input.len());
            let last = tree.token_at(input.len() - 3).unwrap().parent();
            assert_eq!(last.span().len(), last_length, "{link}");
        }
    });
}

#[test]
fn nothing_recurses_over_a_deep_tree() {
    struct Lists(usize);
    impl<'t> nest::Visitor<'t> for Lists {
        fn visit_list(&mut self, _: nest::ast::List<'t>) -> Flow {
            self.0 += 1;
            Flow::Continue
        }
    }
    on_small_stack(|| {
        let (parser, input) = (nest::Parser::new().max_depth(20_000), nested(20_000));
        let tree = parser.parse(&input).unwrap().clone();
        assert_eq!(tree.sexp().to_string().matches("(list").count(), 20_000);
        assert_eq!(format!("{tree:?}").lines().count(), 80_000);
        assert_eq!(tree.token_at(20_000).unwrap().parent().ancestors().count(), 39_999);
        let mut lists = Lists(0);
        nest::Visitor::walk(&mut lists, tree.ast());
        assert_eq!(lists.0, 20_000);
        assert_eq!(parser.recover(&input[..20_000]).1.len(), 1);
    });
}
