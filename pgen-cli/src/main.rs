//! The `pgen` command. All of it is in the library `pgen_cli`.

use std::process::ExitCode;

fn main() -> ExitCode {
    pgen_cli::main()
}
