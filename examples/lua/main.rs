//! Builds the owned AST of a Lua 5.4 file or of a sample, and lists the functions at its top level.
//! It reports all errors in one run, and checks the parts that have none.
//!
//! ```text
//! cargo run --example lua -- [FILE]
//! ```

mod ast;
mod grammar;
mod literals;

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use ast::{Block, Spanned, Statement};
use grammar::lua;

const SAMPLE: &str = "
local function square(x) return x * x end
function shapes.circle:area(...) return math.pi * square(self.radius) end";

/// Dropping nested blocks, tables and operations recurses, so the parser is told to stop here.
const MAX_DEPTH: usize = 1000;

fn main() -> ExitCode {
    let path = std::env::args_os().nth(1).map(PathBuf::from);
    let name = path.as_ref().map_or("sample".to_owned(), |path| path.display().to_string());
    let text = path.map_or(Ok(SAMPLE.to_owned()), std::fs::read_to_string);
    let Ok(text) = text.inspect_err(|error| eprintln!("error: cannot read {name}: {error}")) else {
        return ExitCode::FAILURE;
    };
    let (block, errors) = read(&text);
    let later = repeated_labels(&block);
    errors.iter().for_each(|error| eprint!("{}", error.render(&name, &text)));
    later.iter().for_each(|error| eprint!("{}", error.render(&name, &text)));
    _ = writeln!(io::stdout(), "{}", outline(&block));
    if errors.is_empty() && later.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn read(text: &str) -> (Block, Vec<lua::Error>) {
    // A first line that starts with `#` is not Lua. Blanks in its place keep all offsets.
    let skipped = text.lines().next().filter(|line| line.starts_with('#')).map_or(0, str::len);
    let text = " ".repeat(skipped) + &text[skipped..];
    let (block, errors) = lua::Parser::new().max_depth(MAX_DEPTH).build_recovering(&text);
    (block.unwrap_or_default(), errors)
}

/// A check on the AST, whose errors look like the parser's.
fn repeated_labels(block: &Block) -> Vec<pgen::At> {
    let (mut seen, mut errors) = (HashSet::new(), Vec::new());
    for Spanned(statement, _) in block {
        if let Statement::Label(Spanned(name, span)) = statement
            && !seen.insert(name)
        {
            errors.push(pgen::at(span.clone(), format!("the label `{name}` is defined twice")));
        }
    }
    errors
}

fn outline(block: &Block) -> String {
    let mut lines = vec![format!("{} statements", block.len())];
    for Spanned(statement, _) in block {
        let (name, function) = match statement {
            Statement::LocalFunction(name, function) => (name.0.clone(), function),
            Statement::Function { path, method, function } => {
                let method = method.as_ref().map_or(String::new(), |name| format!(":{}", name.0));
                (Vec::from_iter(path.iter().map(|it| &*it.0)).join(".") + &method, function)
            }
            _ => continue,
        };
        let dots = function.is_variadic.then_some("...");
        let parameters: Vec<_> = function.parameters.iter().map(|it| &*it.0).chain(dots).collect();
        lines.push(format!("{name}({})", parameters.join(", ")));
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::ast::{Attribute, Expr, Suffix};
    use super::*;

    /// The AST, or the first error.
    fn read(text: &str) -> Result<Block, lua::Error> {
        let (block, errors) = super::read(text);
        errors.into_iter().next().map_or(Ok(block), Err)
    }

    fn expr(text: &str) -> Expr {
        match read(&format!("return {text}")).unwrap().pop() {
            Some(Spanned(Statement::Return(mut values), _)) => values.remove(0),
            other => panic!("{other:?}"),
        }
    }

    #[test]
    fn outlines_the_sample() {
        let wanted = "2 statements\nsquare(x)\nshapes.circle:area(...)";
        assert_eq!(outline(&read(SAMPLE).unwrap()), wanted);
    }

    #[test]
    fn operators_bind_as_in_the_manual() {
        fn shape(expr: &Expr) -> String {
            match expr {
                Expr::Operation(it) => {
                    let left = it.left.as_ref().map_or(String::new(), shape);
                    format!("({left}{}{})", it.operator, shape(&it.right))
                }
                Expr::Name(name) => name.0.clone(),
                other => panic!("{other:?}"),
            }
        }
        assert_eq!(shape(&expr("-a ^ b ^ -c")), "(-(a^(b^(-c))))");
        assert_eq!(shape(&expr("a - b + c * d .. e .. f")), "(((a-b)+(c*d))..(e..f))");
        assert_eq!(shape(&expr("a < b | c ~ d & e << f")), "(a<(b|(c~(d&(e<<f)))))");
    }

    #[test]
    fn literals_have_their_values() {
        assert_eq!(expr("0xffffffffffffffff"), Expr::Integer(-1));
        assert_eq!(expr("9223372036854775808"), Expr::Float(9223372036854775808.0));
        assert_eq!([expr("0x1.8p1"), expr(".3e+1")], [Expr::Float(3.0), Expr::Float(3.0)]);
        let bytes = |text: &str| Expr::String(text.into());
        assert_eq!(expr("'\\65\\x42\\u{20ac}\\u{e9}\\z \n \\'\\\r\n'"), bytes("AB€é'\n"));
        assert_eq!(expr("--[==[ ]] ]==] [=[\na\r\n]]]=] -- ["), bytes("a\n]]"));
    }

    #[test]
    fn statements_keep_their_parts() {
        let block = read("#!/bin/lua\nlocal a <const>, b = f\n(g):h{};").unwrap();
        let [Spanned(Statement::Local(names, values), _)] = &block[..] else { panic!("{block:?}") };
        let [a, b] = [("a", 17..18), ("b", 28..29)].map(|it| Spanned(it.0.into(), it.1));
        assert_eq!(names, &[(a, Some(Attribute::Const)), (b, None)]);
        let [Expr::Suffixed(_, suffixes)] = &values[..] else { panic!("{values:?}") };
        assert!(matches!(suffixes[..], [Suffix::Call(_), Suffix::Method(..)]));
    }

    #[test]
    fn says_what_is_wrong() {
        let error = |text| read(text).unwrap_err().to_string();
        assert_eq!(error("a, f() = 1"), "1:4: this cannot be assigned to");
        assert_eq!(
            error("x = 1\na.b"),
            "2:1: only a call or an assignment can stand as a statement"
        );
        assert!(read("a = f\n(g).x = 1").is_err());
        assert_eq!(error("x = 3..4"), "1:5: malformed number");
        assert_eq!(error("x = '\\q'"), "1:5: invalid escape sequence");
    }

    #[test]
    fn goes_on_after_errors() {
        let (block, errors) = super::read("a = 3..4\nlocal = 1\n::x:: ::x::");
        assert!(errors.iter().map(|it| it.line()).eq([1, 2]));
        let [Spanned(Statement::Assign(_, values), _), .., last] = &block[..] else {
            panic!("{block:?}")
        };
        assert_eq!((&values[0], last.1.start), (&Expr::Error(4..8), 25));
        assert_eq!(repeated_labels(&block), [pgen::at(27..28, "the label `x` is defined twice")]);
    }

    #[test]
    fn no_input_overflows_the_stack() {
        for link in ["1 + ", "1 .. ", "f() or "] {
            assert!(matches!(expr(&(link.repeat(900) + "1")), Expr::Operation(_)));
            let error = read(&format!("x = {}1", link.repeat(100_000))).unwrap_err();
            assert_eq!(error.kind(), pgen::ErrorKind::TooDeep);
        }
        for opener in ["x = {", "x = - - - -", "do "] {
            assert!(read(&opener.repeat(10_000)).is_err());
        }
    }
}
