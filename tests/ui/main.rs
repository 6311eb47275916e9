//! What rustc prints for a wrong grammar. After a change of wording, run with `TRYBUILD=overwrite`.

#[test]
fn errors_are_on_the_users_tokens_and_cause_no_others() {
    trybuild::TestCases::new().compile_fail("tests/ui/cases/*.rs");
}
