//! The module `Nonsmooth.CAPI`: one `ccall` for each function.

use super::interface::{Definition, Item, Number, Signature, Type};
use super::vocabulary::Vocabulary;
use super::words::{self, Language};
use super::{CONVENTIONS, NOTICE};

/// The words that C allows as names and Julia does not.
const KEYWORDS: [&str; 19] = [
    "baremodule",
    "begin",
    "catch",
    "elseif",
    "end",
    "export",
    "false",
    "finally",
    "function",
    "global",
    "import",
    "let",
    "local",
    "macro",
    "module",
    "quote",
    "true",
    "try",
    "using",
];
/// The global that every `ccall` reads, which no parameter may hide.
const LIBRARY: &str = "library";

pub fn module(items: &[Item]) -> String {
    let declarations: String = items.iter().map(|item| declaration(item) + "\n\n").collect();
    format!(
        r#"# {NOTICE}

"""
The C interface of nonsmooth. {CONVENTIONS}
For a pointer, pass an array, a `Ref` or `C_NULL`.
"""
module CAPI

# The shared library's path. Nonsmooth sets it when it is loaded.
{LIBRARY} = ""

function set_library(path::String)
    global {LIBRARY} = path
    return nothing
end

{declarations}end
"#
    )
}

fn declaration(item: &Item) -> String {
    let name = &item.name;
    let mut text = item.documentation.join("\n");
    let code = match &item.definition {
        Definition::Constant(value) => format!("const {name} = Int32({value})"),
        Definition::Alias(number) => format!("const {name} = {}", numeric(*number)),
        Definition::Opaque => format!("mutable struct {name} end"),
        Definition::Callback(signature) => {
            let (names, types) = (arguments(signature), types(signature));
            text += &format!("\n\nMake one from `callback({names})` with\n");
            text += &format!("`@cfunction(callback, {}, {types})`.", result(signature));
            format!("const {name} = Ptr{{Cvoid}}")
        }
        Definition::Function(signature) => {
            text = format!("    {name}({})\n\n{text}", arguments(signature));
            function(name, signature)
        }
    };
    let text = text.replace('\\', r"\\").replace('$', r"\$").replace(r#"""""#, r#"\"\"\""#);
    format!("\"\"\"\n{text}\n\"\"\"\n{code}")
}

fn function(name: &str, signature: &Signature) -> String {
    let names = arguments(signature);
    let parts =
        [format!("(:{name}, {LIBRARY})"), result(signature), types(signature), names.clone()];
    let parts = parts.iter().filter(|part| !part.is_empty());
    let arguments: String = parts.map(|part| format!("        {part},\n")).collect();
    format!("function {name}({names})\n    return ccall(\n{arguments}    )\nend")
}

fn arguments(signature: &Signature) -> String {
    let names = signature.parameters.iter().map(|(name, _)| {
        let is_taken = KEYWORDS.contains(&name.as_str()) || name == LIBRARY;
        format!("{name}{}", if is_taken { "_" } else { "" })
    });
    Vec::from_iter(names).join(", ")
}

fn types(signature: &Signature) -> String {
    let types: Vec<_> = signature.parameters.iter().map(|(_, of)| spelling(of)).collect();
    format!("({}{})", types.join(", "), if types.len() == 1 { "," } else { "" })
}

fn result(signature: &Signature) -> String {
    signature.result.as_ref().map_or("Cvoid".into(), spelling)
}

fn spelling(of: &Type) -> String {
    match of {
        Type::Number(number) => numeric(*number).into(),
        Type::Input(number) | Type::Output(number) => format!("Ptr{{{}}}", numeric(*number)),
        Type::Text => "Cstring".into(),
        Type::User => "Ptr{Cvoid}".into(),
        Type::Handle(name) => format!("Ptr{{{name}}}"),
        Type::NewHandle(name) => format!("Ref{{Ptr{{{name}}}}}"),
        Type::Callback(name) => name.clone(),
    }
}

fn numeric(number: Number) -> &'static str {
    match number {
        Number::Int32 => "Int32",
        Number::Int64 => "Int64",
        Number::Double => "Float64",
    }
}

/// The tables of constants, and the fields of a result.
pub fn names(vocabulary: &Vocabulary) -> String {
    let table = |title: &str, rows: String| format!("const {title} = (\n{rows})\n\n");
    let mut text = format!("# {NOTICE}\n\n");
    for family in &vocabulary.families {
        let rows =
            family.names.iter().map(|it| format!("    {} = CAPI.{},\n", it.word, it.constant));
        text += &table(&family.plural.to_uppercase(), rows.collect());
    }
    let counters = vocabulary.counters.iter().map(|counter| {
        let of = if counter.is_whole { "Int" } else { "Float64" };
        format!("    {} = {of}, # {}\n", counter.name, counter.meaning)
    });
    text += &table("COUNTERS", counters.collect());
    let words = words::table(vocabulary, Language::Julia).join("\n");
    text + "# What a Julia user types where a message speaks C.\n"
        + &format!("const WORDS = \"\"\"\n{words}\n\"\"\"\n")
}
