//! Builds the owned AST of a Lua 5.4 file or of a sample, and lists the functions at its top level.
//!
//! ```text
//! cargo run --example lua -- [FILE]
//! ```

mod ast;
mod grammar;
mod literals;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use ast::{Block, Statement};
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
    let text = text.map_err(|error| format!("error: cannot read {name}: {error}\n"));
    match text.and_then(|text| read(&text).map_err(|it| it.render(&name, &text).to_string())) {
        Ok(block) => _ = writeln!(io::stdout(), "{}", outline(&block)),
        Err(error) => {
            eprint!("{error}");
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

fn read(text: &str) -> Result<Block, lua::Error> {
    // A first line that starts with `#` is not Lua. Blanks in its place keep all offsets.
    let skipped = text.lines().next().filter(|line| line.starts_with('#')).map_or(0, str::len);
    let text = " ".repeat(skipped) + &text[skipped..];
    lua::Parser::new().max_depth(MAX_DEPTH).build(&text)
}

fn outline(block: &Block) -> String {
    let mut lines = vec![format!("{} statements", block.len())];
    for statement in block {
        let (name, function) = match statement {
            Statement::LocalFunction(name, function) => (name.clone(), function),
            Statement::Function { path, method, function } => {
                let method = method.as_ref().map_or(String::new(), |name| format!(":{name}"));
                (path.join(".") + &method, function)
            }
            _ => continue,
        };
        let dots = function.is_variadic.then_some("...");
        let parameters: Vec<_> = function.parameters.iter().map(|it| &**it).chain(dots).collect();
        lines.push(format!("{name}({})", parameters.join(", ")));
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::ast::{Attribute, Expr, Suffix};
    use super::*;

    fn expr(text: &str) -> Expr {
        match read(&format!("return {text}")).unwrap().pop() {
            Some(Statement::Return(mut values)) => values.remove(0),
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
                Expr::Name(name) => name.clone(),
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
        let [Statement::Local(names, values)] = &block[..] else { panic!("{block:?}") };
        assert_eq!(names, &[("a".into(), Some(Attribute::Const)), ("b".into(), None)]);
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
