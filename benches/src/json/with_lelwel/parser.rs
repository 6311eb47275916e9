//! lelwel's generated parser, and the callbacks that it needs.

use logos::Logos;

use super::lexer::Token;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = (Span, String);
    type Context = ();

    fn create_tokens(
        _: &mut (),
        text: &'a str,
        errors: &mut Vec<Self::Diagnostic>,
    ) -> (Vec<Token>, Vec<Span>) {
        let (mut kinds, mut spans) = (Vec::new(), Vec::new());
        for (kind, span) in Token::lexer(text).spanned() {
            kinds.push(kind.unwrap_or_else(|()| {
                errors.push((span.clone(), "not a token".to_owned()));
                Token::Error
            }));
            spans.push(span);
        }
        (kinds, spans)
    }

    fn create_diagnostic(&self, span: Span, message: String) -> Self::Diagnostic {
        (span, message)
    }
}
