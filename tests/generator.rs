//! The generator of the raw bindings, and the files that it has written.

// Its source is compiled here so that a plain `cargo test` covers it. As a default member of the
// workspace, it would also be taken up by `cargo package` and `cargo rustc`.
#[path = "../bindings/generator/src/generate/mod.rs"]
mod generate;
mod support;

use std::fs;

use support::{compiler, project, scratch, succeed};

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/nonsmooth.h"));

/// The Fortran and Julia layers, with one more declaration in the header.
fn with(declaration: &str) -> Result<(String, String), String> {
    let header = format!("{HEADER}\n/**\n * It costs $1.\n */\n{declaration}\n");
    let files = generate::files(&header, generate::RECORD)?;
    Ok((text_of(&files, "nonsmooth_c.f90"), text_of(&files, "c_api.jl")))
}

fn text_of(files: &[(&str, String)], ending: &str) -> String {
    files.iter().find(|(name, _)| name.ends_with(ending)).unwrap().1.clone()
}

#[test]
fn a_new_counter_and_a_new_method_reach_every_language() {
    let header = format!("{HEADER}\n/**\n * Algorithm: new.\n */\n#define NSO_NEWEST 99\n");
    let row = r#"Counter("probes", "the probes", 0.0, |it| &it.probes), Counter("iterations""#;
    let record = generate::RECORD.replacen(r#"Counter("iterations""#, row, 1);
    let files = generate::files(&header, &record).unwrap();
    for (file, counter, method) in [
        ("names.hpp", "std::int64_t probes;", "newest = NSO_NEWEST,"),
        ("names.inc", "integer(c_int64_t) :: probes", ""),
        ("names.jl", "probes = Int,", "NSO_NEWEST=:newest"),
        ("names.h", "\"probes\",", "[NSO_NEWEST] = \"newest\""),
        ("_names.py", "probes: int", "NEWEST = 99"),
    ] {
        let text = text_of(&files, file);
        assert!(text.contains(counter) && text.contains(method), "{file}");
    }
}

#[test]
fn no_committed_file_is_stale() {
    for (name, text) in generate::files(HEADER, generate::RECORD).unwrap() {
        let committed = fs::read_to_string(project(name)).unwrap().replace("\r\n", "\n");
        assert!(committed == text, "{name} is stale; run `cargo run -p nonsmooth-generator`");
    }
}

#[test]
fn a_new_function_reaches_both_languages_with_its_documentation() {
    let (fortran, julia) =
        with("void nso_new(nso_solver *solver,\n    double *total, int64_t n, int64_t *end);")
            .unwrap();
    for line in [
        "!> It costs $1.",
        "subroutine nso_new(solver, total, n, end) bind(c, name=\"nso_new\")",
        "real(c_double), intent(inout), optional :: total\n",
        "integer(c_int64_t), intent(inout), optional :: end(*)",
    ] {
        assert!(fortran.contains(line), "{line}");
    }
    for line in [
        r"It costs \$1.",
        "function nso_new(solver, total, n, end_)",
        "(Ptr{nso_solver}, Ptr{Float64}, Int64, Ptr{Int64}),",
    ] {
        assert!(julia.contains(line), "{line}");
    }
}

#[test]
fn what_cannot_be_mapped_is_refused_by_name() {
    for (declaration, words) in [
        ("float nso_new(void);", "`float`"),
        ("void nso_new(bool on);", "`bool`"),
        ("void nso_new(double **rows);", "`double **`"),
        ("void nso_new(char *buffer);", "`char *`"),
        ("void nso_new(nso_solver solver);", "`nso_solver`"),
        ("void nso_new(double x[3]);", "`double x[3]`"),
        ("void nso_new(int32_t (*f)(double));", "nso_new"),
        ("typedef uint8_t nso_byte;", "`uint8_t`"),
        ("typedef struct {\n  double x;\n} nso_point;", "struct"),
        ("#define NSO_HALF 0.5", "NSO_HALF"),
        ("#define NSO_VERSION 1", "`nso_version` and `NSO_VERSION`"),
        ("void nso_new(double a, double A);", "`a` and `A`"),
        ("void nso_new(double _a);", "`_a`"),
        ("void nso_new(void);\nvoid nso_bare(void);", "`nso_bare` has no documentation"),
    ] {
        let reason = with(declaration).expect_err(declaration);
        assert!(reason.contains(words), "{reason}");
    }
}

#[test]
fn long_fortran_lines_are_continued() {
    let parameters: Vec<_> = (0..30).map(|k| format!("double a_long_parameter_{k}")).collect();
    let (fortran, _) = with(&format!("double nso_new({});", parameters.join(", "))).unwrap();
    assert!(fortran.contains("a_long_parameter_29)"));
    assert!(fortran.lines().all(|line| line.len() <= 132));
}

/// The judge is the C++ compiler, which reads the header for itself.
#[test]
fn each_ccall_agrees_with_the_header() {
    let julia = fs::read_to_string(project("bindings/julia/src/c_api.jl")).unwrap();
    let mut program = String::from("#include \"bindings/julia_types.hpp\"\n");
    let mut calls = 0;
    for call in julia.split("return ccall(\n").skip(1) {
        let lines: Vec<_> = call.lines().map(|line| line.trim().trim_end_matches(',')).collect();
        let name = lines[0].trim_start_matches("(:").trim_end_matches(", library)");
        let count = |list: &str| list.split([',', '(', ')']).filter(|it| !it.is_empty()).count();
        assert_eq!(count(lines[2]), count(lines[3]), "{name} passes an argument for each type");
        assert!(count(lines[2]) != 1 || lines[2].ends_with(",)"), "{name} needs a tuple");
        let signature = format!("{}{}", lines[1], lines[2].replace(",)", ")"));
        let signature = signature.replace('{', "<").replace('}', ">");
        program += &format!("static_assert(agrees<{signature}>({name}));\n");
        calls += 1;
    }
    for constant in julia.lines().filter_map(|line| line.strip_prefix("const NSO_")) {
        program += &format!("static_assert(NSO_{});\n", constant.replace('=', "=="));
    }
    let (_, functions) = HEADER.split_once("extern \"C\" {").unwrap();
    assert_eq!(calls, functions.matches(");\n").count());
    assert_eq!(julia.matches("\nconst NSO_").count(), HEADER.matches("#define NSO_").count());

    let path = scratch("ccalls.cpp");
    fs::write(&path, program).unwrap();
    succeed(compiler(true).arg("-I").arg(project("tests")).arg("-fsyntax-only").arg(path));
}
