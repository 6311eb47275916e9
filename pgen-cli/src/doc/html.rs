//! Puts a grammar's text into HTML, so that it stays text.

use pulldown_cmark::{Event, HeadingLevel, Parser, Tag, TagEnd};

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A doc comment, which is Markdown. HTML in it is shown as it is written, an image by its
/// description, and only links to the web or within the page are kept.
pub fn doc_comment(lines: &[String]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| line.strip_prefix(' ').unwrap_or(line)).collect();
    let markdown = lines.join("\n");
    let mut links_kept = Vec::new();
    let events = Parser::new(&markdown).filter_map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Some(Event::Text(text)),
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => None,
        Event::Start(Tag::Link { ref dest_url, .. }) => {
            let is_kept = ["https://", "http://", "#"].iter().any(|it| dest_url.starts_with(it));
            links_kept.push(is_kept);
            is_kept.then_some(event)
        }
        Event::End(TagEnd::Link) => (links_kept.pop() == Some(true)).then_some(event),
        // The page's own headings rank above those of any comment.
        Event::Start(Tag::Heading { id, classes, attrs, .. }) => {
            Some(Event::Start(Tag::Heading { level: HeadingLevel::H4, id, classes, attrs }))
        }
        Event::End(TagEnd::Heading(_)) => Some(Event::End(TagEnd::Heading(HeadingLevel::H4))),
        _ => Some(event),
    });
    let mut html = String::new();
    pulldown_cmark::html::push_html(&mut html, events);
    html
}
