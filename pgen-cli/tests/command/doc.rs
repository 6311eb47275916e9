use crate::support::{AMBIGUOUS, Folder, LANG};

fn page(grammar: &str) -> String {
    let folder = Folder::with(grammar);
    assert_eq!(folder.run("doc g.pgen -o g.html").ok(), "");
    folder.read("g.html")
}

fn section<'a>(page: &'a str, rule: &str) -> &'a str {
    let (_, rest) = page.split_once(&format!("<section id=\"rule-{rule}\">")).unwrap();
    rest.split_once("</section>").unwrap().0
}

#[test]
fn every_rule_has_a_diagram_and_a_first_set() {
    let page = page(LANG);
    let firsts = [
        ("file", "can match nothing"),
        ("stmt", "&quot;let&quot;"),
        ("expr", "NUMBER"),
        ("sign", "&quot;+&quot;"),
        ("comma", "‹X›"),
    ];
    for (rule, token) in firsts {
        let (diagram, rest) = section(&page, rule).split_once("<dt>FIRST</dt>").unwrap();
        assert!(diagram.contains("<svg") && rest.lines().next().unwrap().contains(token), "{rule}");
    }
    assert!(section(&page, "stmt").contains(r##"xlink:href="#rule-expr""##));
    assert_eq!(page.matches("<section").count(), firsts.len());
}

#[test]
fn every_link_leads_to_one_place_on_the_page() {
    let page = page(&format!("{LANG} mode other {{ token NAME = \"n\"; }}"));
    let targets: Vec<_> = page.split("href=\"").skip(1).map(|it| it.split('"').next()).collect();
    assert!(targets.len() > 20);
    for target in targets {
        let id = target.unwrap().strip_prefix('#').unwrap();
        assert_eq!(page.matches(&format!(" id=\"{id}\"")).count(), 1, "{id}");
    }
}

#[test]
fn doc_comments_are_markdown() {
    let rust = "grammar! {\n/// All of it.\nmod g;\n/// A *word*.\ntoken W = \"w\";\n\
                /// See [this](#token-W).\ns:\n/// Just `W`.\n| W => one; }";
    let page = Folder::new().and("a.rs", rust).run("doc a.rs").ok();
    for html in ["<h1>g</h1>\n<p>All of it.", "<em>word</em>", "\"#token-W\">this", "Just <code>W"]
    {
        assert!(page.contains(html), "{html}");
    }
}

#[test]
fn grammar_text_stays_text() {
    let page = page(
        r#"
        /// <blink>block</blink>
        ///
        /// Inline <blink>, ![picture](picture.png) and [link](javascript:void).
        s: "</svg><blink>&amp;" T;
        token T = r"<blink>x";
        "#,
    );
    for markup in ["<blink", "<img", "picture.png", "javascript:"] {
        assert!(!page.contains(markup), "{markup}");
    }
    assert_eq!(page.matches("</svg>").count(), 1);
    assert!(
        page.contains("&lt;/svg&gt;&lt;blink&gt;&amp;amp;") && page.contains("picture and link")
    );
}

#[test]
fn awkward_grammars_are_drawn() {
    let deep = format!("s: {}\"x\"{};", "a=(\"y\" | ".repeat(95), ")".repeat(95));
    for grammar in [AMBIGUOUS, &deep, "s: ;", "s: \"x\"; endless<X>: endless<X>;"] {
        assert!(section(&page(grammar), "s").contains("FIRST"));
    }
}

#[test]
fn nothing_is_overwritten_by_mistake() {
    let folder = Folder::with(LANG).and("bad.pgen", "s: t;").and("old.html", "old");
    folder.run("doc g.pgen -o ./g.pgen").says(2, &["overwrite"]);
    folder.run("doc bad.pgen -o old.html").says(1, &["`t`"]);
    assert_eq!((&*folder.read("g.pgen"), &*folder.read("old.html")), (LANG, "old"));
    folder.run("doc g.pgen -o none/g.html").says(1, &["cannot write `none/g.html`"]);
}

#[test]
fn tests_fragments_and_levels_are_shown_and_actions_are_not() {
    let page = page(
        r#"fragment DIGIT = r"[0-9]"; #[contextual] token N = r"(?&DIGIT)+"; skip S = " ";
           s: !"-" e (&"?" . | "!" !@newline "-");
           e -> u8: e "+" e => { secret } | #[same_level] e "-" e => { 2 } | N => { 3 };"#,
    );
    for shown in ["only if not before", "only if before", "any token", "!@newline"] {
        assert!(section(&page, "s").contains(shown), "{shown}");
    }
    assert!(section(&page, "e").contains("#[same_level]") && !page.contains("secret"));
    assert!(page.contains("DIGIT <small>fragment") && page.contains("<small>contextual"));
}
