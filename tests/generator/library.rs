//! What a program needs that calls the generator over and over, on grammars that are half written.

use pgen_core::mend::Mended;
use pgen_core::syntax::Reader;

use crate::files::Memory;
use crate::run;

/// Each struct of the mended grammar's views, with its accessors.
fn mended_views(files: &[(&str, &[u8])]) -> Option<String> {
    let host = Memory(files);
    let Mended { views, sources, .. } = Mended::new(host.root(), &host)?;
    assert_eq!(sources.len(), files.len());
    let structs = views.structs.iter().map(|view| {
        let accessors: Vec<_> = view.accessors.iter().map(|it| &*it.name).collect();
        format!("{}({})", view.name, accessors.join(" "))
    });
    Some(structs.collect::<Vec<_>>().join(" "))
}

#[test]
fn a_wrong_grammar_has_the_views_that_were_meant() {
    let tokens = b"token NAME = r\"[a-z]+\";";
    for wrong in [
        r#"list: "[" itme* "]"; item: key=NAME ":" list; include "tokens.pgen";"#,
        r#"list: "[" item* "]"; item: key=NAME ":" % list; include "tokens.pgen";"#,
        r#"list: "[" item* "]"; item: key=NAME ":" list (; include "tokens.pgen";"#,
        r#"list: "[" item* "]"; item: key=NAME ":" list; inclde "tokens.pgen";"#,
    ] {
        let files = [("main.pgen", wrong.as_bytes()), ("tokens.pgen", tokens)];
        assert!(run(Memory(&files).root().read(&Memory(&files))).compiled.is_none(), "{wrong}");
        assert_eq!(mended_views(&files).as_deref(), Some("List(item) Item(key list)"), "{wrong}");
    }
    assert_eq!(mended_views(&[("main.pgen", tokens)]), None);
}

#[test]
fn typing_a_grammar_leaves_no_memory_behind() {
    let whole = r#"#![ignore_case] token NAME = r"\p{L}+\b"; skip SPACE = r"\s+"; soft "if";
        s: "if" e s ["else" s] | e; e -> u8: e "+" e => { 1 } | NAME => { 2 };
        #[greedy] _l: "x"+;"#;
    let cured = whole.replace("s: ", "#[ordered] s: ");
    let mut compiled = 0;
    let mut type_it = || {
        for text in (0..=whole.len()).step_by(7).map(|end| &whole[..end]).chain([whole, &cured]) {
            compiled += usize::from(run(Reader::from_text(text)).compiled.is_some());
            mended_views(&[("main.pgen", text.as_bytes())]);
        }
        // A host that has turned `span-locations` on, as the command has, must do this too.
        proc_macro2::extra::invalidate_current_thread_spans();
    };
    // The list that proc-macro2 has emptied keeps its capacity.
    type_it();
    let memory = allocation_counter::measure(type_it);
    assert!(compiled > 0 && memory.count_total > 0);
    assert_eq!(memory.bytes_current, 0);
}
