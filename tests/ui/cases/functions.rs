pgen::grammar! {
    pub mod g;

    #[scan(no_such_function)]
    token T = "t";

    file: T;
}

fn main() {}
