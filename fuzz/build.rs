//! Compiles the C that the targets share with the tests.

const SOURCES: [&str; 2] = ["../tests/c/robustness/sequence.c", "../tests/c/journal/any_file.c"];

fn main() {
    println!("cargo::rerun-if-changed=../tests/c");
    cc::Build::new().files(SOURCES).include("../include").compile("targets");
}
