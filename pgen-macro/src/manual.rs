//! A page of the manual for rustdoc, which cannot follow its links from file to file.

use proc_macro2::TokenStream;
use quote::quote;

/// The text of the page for the module `name`, as a literal.
pub fn page(name: &str) -> TokenStream {
    let path = crate::disk::crate_folder().join(format!("docs/{}.md", name.replace('_', "-")));
    match std::fs::read_to_string(&path).map(|text| relinked(&text)) {
        Ok(text) => quote!(#text),
        Err(error) => {
            let message = format!("cannot read {}: {error}", path.display());
            quote!(::core::compile_error!(#message))
        }
    }
}

/// `page`, with its links to other pages led to their modules, and those to other files to the
/// package's source on docs.rs.
fn relinked(page: &str) -> String {
    const SOURCE: &str =
        concat!("https://docs.rs/crate/pgen-parser/", env!("CARGO_PKG_VERSION"), "/source");
    let mut out = String::new();
    // Every other part is code.
    for (index, part) in page.split('`').enumerate() {
        let mut rest = part;
        out += if index == 0 { "" } else { "`" };
        while index % 2 == 0
            && let Some((before, link)) = rest.split_once("](")
            && let Some((target, after)) = link.split_once(')')
        {
            let target = match (target.strip_prefix("../"), target.split_once(".md")) {
                _ if target.starts_with('#') || target.contains("://") => target.to_owned(),
                (Some(file), _) => format!("{SOURCE}/{file}"),
                (_, Some((page, heading))) => {
                    format!("crate::manual::{}{heading}", page.replace('-', "_"))
                }
                _ => format!("{SOURCE}/docs/{target}"),
            };
            out += &format!("{before}]({target})");
            rest = after;
        }
        out += rest;
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_links_to_files_change() {
        let page = "[a](coming-from.md#pest) `[b](c)` [`d`](#e) [f](../examples/README.md)";
        let linked = "[a](crate::manual::coming_from#pest) `[b](c)` [`d`](#e) [f](https://docs.rs/";
        let found = super::relinked(page);
        assert!(found.starts_with(linked) && found.ends_with("/source/examples/README.md)"));
    }
}
