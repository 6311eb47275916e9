//! Evaluates a program through its typed views.

use std::collections::HashMap;

use crate::grammar::calc::{self, Token, Visitor, ast};

#[derive(Default)]
pub struct Calculator {
    variables: HashMap<String, f64>,
    /// The values of the expressions whose parent is not finished.
    operands: Vec<f64>,
    error: Option<String>,
}

impl Calculator {
    /// Runs `text`, and gives the value of each statement that is no assignment.
    pub fn run(&mut self, text: &str) -> Result<Vec<f64>, String> {
        let tree = calc::parse(text).map_err(|error| error.render("input", text).to_string())?;
        let mut printed = Vec::new();
        for stmt in tree.ast().stmts() {
            match stmt {
                ast::Stmt::Assign(assign) => {
                    let value = self.evaluate(assign.value())?;
                    self.variables.insert(assign.name().text().to_owned(), value);
                }
                ast::Stmt::Print(print) => printed.push(self.evaluate(print.value())?),
            }
        }
        Ok(printed)
    }

    /// `1 + 1 + …` is a tree as deep as it is long. Recursion would overflow the stack there.
    fn evaluate(&mut self, expr: ast::Expr<'_>) -> Result<f64, String> {
        self.walk(expr);
        let value = self.pop();
        self.error.take().map_or(Ok(value), Err)
    }

    /// The value of `expr`, given those of its operands.
    fn apply(&mut self, expr: ast::Expr<'_>) -> Result<f64, String> {
        Ok(match expr {
            ast::Expr::Number(number) => number.text().parse().expect("a NUMBER is a number"),
            ast::Expr::Variable(name) => match self.variables.get(name.text()) {
                Some(&value) => value,
                None => return Err(format!("error: `{}` has no value\n", name.text())),
            },
            ast::Expr::Group(_) => self.pop(),
            ast::Expr::Negate(_) => -self.pop(),
            ast::Expr::Binary(binary) => {
                let (rhs, lhs) = (self.pop(), self.pop());
                match binary.op().kind() {
                    Token::Plus => lhs + rhs,
                    Token::Minus => lhs - rhs,
                    Token::Star => lhs * rhs,
                    Token::Slash => lhs / rhs,
                    _ => lhs.powf(rhs),
                }
            }
            ast::Expr::Call(call) => {
                let args = self.operands.split_off(self.operands.len() - call.args().count());
                match (call.name().text(), &args[..]) {
                    ("sqrt", [x]) => x.sqrt(),
                    ("abs", [x]) => x.abs(),
                    ("min", [x, y]) => x.min(*y),
                    ("max", [x, y]) => x.max(*y),
                    (name, _) => {
                        let count = args.len();
                        return Err(format!("error: no function `{name}` takes {count} values\n"));
                    }
                }
            }
        })
    }

    fn pop(&mut self) -> f64 {
        self.operands.pop().expect("each expression leaves a value")
    }
}

impl<'t> Visitor<'t> for Calculator {
    fn leave_expr(&mut self, expr: ast::Expr<'t>) {
        let value = self.apply(expr).unwrap_or_else(|error| {
            self.error.get_or_insert(error);
            f64::NAN
        });
        self.operands.push(value);
    }
}
