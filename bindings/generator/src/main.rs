//! `cargo run -p nonsmooth-generator` rewrites the C header, and each wrapper's raw layer,
//! constants and result fields.

mod generate;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/nonsmooth.h"));

fn main() -> ExitCode {
    match rewrite() {
        Ok(()) => ExitCode::SUCCESS,
        Err(reason) => {
            eprintln!("error: {reason}");
            ExitCode::FAILURE
        }
    }
}

fn rewrite() -> Result<(), String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    for (name, text) in generate::files(HEADER, generate::RECORD)? {
        let path = root.join(name);
        if fs::read_to_string(&path).is_ok_and(|old| old == text) {
            println!("unchanged {name}");
        } else {
            fs::write(&path, text).map_err(|error| format!("cannot write {name}: {error}"))?;
            println!("rewrote   {name}");
        }
    }
    Ok(())
}
