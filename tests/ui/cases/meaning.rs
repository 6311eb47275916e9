pgen::grammar! {
    pub mod g;

    token NAME = r"[a-z]+";
    token NAME = r"[A-Z]+";
    token DIGITS = r"[0-9]+(?<=a)";

    file: statment list<NAME> DIGITS;
    statement: ("a" "b")? "c";
    list<X, S>: X (S X)*;
}

fn main() {
    g::parse("a").unwrap().ast().statement();
}
