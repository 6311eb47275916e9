//! Doc tests and build scripts.

use crate::package::Package;

#[test]
fn a_doc_test_runs_once_and_is_placed_in_the_users_file() {
    let library = r#"pgen::grammar! {
        pub mod g;
        /// ```
        /// assert!(doc_tests::g::parse("a").is_ok());
        /// ```
        s:
            /// ```
            /// assert!(doc_tests::g::parse("b").is_ok());
            /// ```
            B => kind
            /// ```
            /// assert!(doc_tests::g::parse("c").is_ok());
            /// ```
            | ("a" | "c");
        #[doc = concat!("```\n", "assert!(doc_tests::g::parse(\"d\").is_err());", "\n```")]
        token B = "b";
    }"#;
    let printed = Package::new("doc_tests", &[("src/lib.rs", library)]).cargo(&["test", "--doc"]);
    let tests = printed.lines().filter_map(|line| line.strip_prefix("test src/lib.rs - "));
    let mut lines: Vec<u8> =
        tests.map(|test| test.split(['(', ')']).nth(1).unwrap()[5..].parse().unwrap()).collect();
    lines.sort();
    assert!(lines == [3, 7, 11, 15] && printed.contains(" 4 passed"), "{printed}");
}

#[test]
fn a_build_script_may_write_an_included_file() {
    let script = r#"fn main() {
        std::fs::write(std::env::var("OUT_DIR").unwrap() + "/made.pgen", "made: 'a'+;").unwrap();
    }"#;
    let program = r#"
        pgen::grammar! { mod g; include concat!(env!("OUT_DIR"), "/made.pgen"); }
        fn main() { println!("{}", g::parse("aa").unwrap().sexp()); }"#;
    let package = Package::new("build_script", &[("build.rs", script), ("src/main.rs", program)]);
    assert_eq!(package.cargo(&["run", "--quiet"]), "(made \"a\" \"a\")\n");
}

#[test]
fn a_variable_in_an_included_path_is_watched() {
    let program = r#"
        pgen::grammar! { mod g; include concat!(env!("DIALECT"), ".pgen"); }
        fn main() { print!("{}", g::parse("x").unwrap().sexp()); }"#;
    let files = [
        ("src/main.rs", program),
        ("plain.pgen", "plain: 'x';"),
        ("nested.pgen", "include env!(\"PART\");"),
        ("one.pgen", "one: 'x';"),
        ("two.pgen", "two: 'x';"),
    ];
    let package = Package::new("variables", &files);
    let run = |dialect, part| {
        package.cargo_with(&[("DIALECT", dialect), ("PART", part)], &["run", "--quiet"])
    };
    assert_eq!(run("plain", "one.pgen"), "(plain \"x\")");
    assert_eq!(run("nested", "one.pgen"), "(one \"x\")");
    assert_eq!(run("nested", "two.pgen"), "(two \"x\")");
}
