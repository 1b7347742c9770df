//! The module `nonsmooth_c`, in Fortran 2018.

use std::collections::{BTreeSet, HashMap};

use super::interface::{Definition, Item, Number, Signature, Type};
use super::vocabulary::Vocabulary;
use super::words::{self, Language};
use super::{CONVENTIONS, NOTICE, fill};

/// The standard allows 132 columns.
const WIDTH: usize = 100;
const LONGEST_NAME: usize = 63;
/// C does not say whether an output is one number or an array. After a length it is taken for an
/// array, unless it has one of these names. Either way the same address is passed.
const SINGLE_OUTPUTS: [&str; 7] = ["f", "objective", "parameter", "count", "len", "has_f", "blank"];

pub fn module(items: &[Item]) -> Result<String, String> {
    check_names(items.iter().map(|item| item.name.as_str()))?;
    let mut lines = vec![
        format!("! {NOTICE}"),
        String::new(),
        format!("!> The C interface of nonsmooth. {CONVENTIONS}"),
        "!> Leave out an optional argument to pass NULL, and end text with c_null_char.".into(),
        "module nonsmooth_c".into(),
        "    use, intrinsic :: iso_c_binding, only: c_char, c_double, c_funptr, c_int32_t, \
         c_int64_t, c_ptr"
            .into(),
        "    implicit none".into(),
        "    private".into(),
    ];
    for item in items {
        lines.push(String::new());
        lines.extend(declaration(item)?);
    }
    Ok(lines.join("\n") + "\nend module nonsmooth_c\n")
}

/// Refuses names that cannot share a scope.
fn check_names<'a>(names: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let mut seen = HashMap::new();
    for name in names {
        if name.len() > LONGEST_NAME || name.starts_with('_') {
            return Err(format!(
                "`{name}` is no Fortran name; start with a letter, and use {LONGEST_NAME} at most"
            ));
        }
        if let Some(other) = seen.insert(name.to_ascii_lowercase(), name) {
            return Err(format!("`{other}` and `{name}` are one name in Fortran; change one"));
        }
    }
    Ok(())
}

fn declaration(item: &Item) -> Result<Vec<String>, String> {
    let name = &item.name;
    let documented = |line: String| [comment(item, "    !> "), vec![line]].concat();
    let noted = |note: String| [vec![note], comment(item, "    ! ")].concat();
    Ok(match &item.definition {
        Definition::Constant(value) => {
            documented(format!("    integer(c_int32_t), parameter, public :: {name} = {value}"))
        }
        Definition::Alias(number) => {
            documented(format!("    integer, parameter, public :: {name} = {}", kind(*number)))
        }
        Definition::Opaque => noted(format!("    ! {name} is held as a type(c_ptr).")),
        Definition::Callback(signature) => interface(item, signature, true)?,
        Definition::Function(signature) => interface(item, signature, false)?,
    })
}

fn comment(item: &Item, mark: &str) -> Vec<String> {
    let lines = item.documentation.iter().flat_map(|line| match line.as_str() {
        "" => vec![mark.trim_end().to_owned()],
        _ => fill(line.split_whitespace(), mark, WIDTH),
    });
    lines.collect()
}

fn interface(item: &Item, signature: &Signature, is_callback: bool) -> Result<Vec<String>, String> {
    let Signature { result, parameters } = signature;
    let name = item.name.as_str();
    let names: Vec<_> = parameters.iter().map(|(name, _)| name.as_str()).collect();
    check_names(names.iter().copied().chain([name]))?;

    let unit = if result.is_some() { "function" } else { "subroutine" };
    let binding = if is_callback { "bind(c)".into() } else { format!("bind(c, name=\"{name}\")") };
    let heading = format!("{unit} {name}({})", names.join(", "));
    let heading = fill(heading.split(' ').chain([binding.as_str()]), "        ", WIDTH - 6);

    let mut body = Vec::new();
    let mut follows_length = false;
    for (name, of) in parameters {
        body.push(argument(name, of, follows_length, is_callback));
        follows_length |= *of == Type::Number(Number::Int64);
    }
    body.extend(result.iter().map(|of| format!("{} :: {name}", by_value(of))));
    // Each declaration opens with its kind in brackets.
    let kinds = body.iter().filter_map(|line| line.split(['(', ')']).nth(1));
    let kinds: BTreeSet<_> = kinds.map(|kind| kind.trim_start_matches("kind=")).collect();
    let import =
        (!kinds.is_empty()).then(|| format!("import :: {}", Vec::from_iter(kinds).join(", ")));
    let body = import.into_iter().chain(["implicit none".into()]).chain(body);

    let mut lines = vec![format!("    public :: {name}")];
    lines.push(if is_callback { "    abstract interface" } else { "    interface" }.into());
    lines.extend(comment(item, "        !> "));
    lines.push(heading.join(" &\n    "));
    lines.extend(body.map(|line| format!("            {line}")));
    lines.extend([format!("        end {unit} {name}"), "    end interface".into()]);
    Ok(lines)
}

fn argument(name: &str, of: &Type, follows_length: bool, is_callback: bool) -> String {
    // An absent argument is NULL, which the library never hands to a callback.
    let optional = if is_callback { "" } else { ", optional" };
    match of {
        Type::Input(number) => format!("{}, intent(in){optional} :: {name}(*)", numeric(*number)),
        Type::Output(number) => {
            let shape = if follows_length && !SINGLE_OUTPUTS.contains(&name) { "(*)" } else { "" };
            format!("{}, intent(inout){optional} :: {name}{shape}", numeric(*number))
        }
        Type::Text => format!("character(kind=c_char), intent(in){optional} :: {name}(*)"),
        Type::NewHandle(_) => format!("type(c_ptr), intent(out) :: {name}"),
        _ => format!("{}, value :: {name}", by_value(of)),
    }
}

fn by_value(of: &Type) -> String {
    match of {
        Type::Number(number) => numeric(*number),
        Type::Callback(_) => "type(c_funptr)".into(),
        _ => "type(c_ptr)".into(),
    }
}

fn numeric(number: Number) -> String {
    format!("{}({})", if number == Number::Double { "real" } else { "integer" }, kind(number))
}

fn kind(number: Number) -> &'static str {
    match number {
        Number::Int32 => "c_int32_t",
        Number::Int64 => "c_int64_t",
        Number::Double => "c_double",
    }
}

/// Declarations for the module `nonsmooth`: the fields of a result, and the words of its messages.
pub fn names(vocabulary: &Vocabulary) -> String {
    let fields = vocabulary.counters.iter().map(|counter| {
        let (name, meaning) = (&counter.name, &counter.meaning);
        let declaration = match name.as_str() {
            _ if counter.is_whole => format!("integer(c_int64_t) :: {name} = 0"),
            "objective" | "stationarity" => format!("real(dp) :: {name} = huge(1.0_dp)"),
            _ => format!("real(dp) :: {name} = 0"),
        };
        format!("    !> {meaning}\n    {declaration}\n")
    });
    let fields = String::from_iter(fields);
    let words = words::table(vocabulary, Language::Fortran);
    let words: String = words.iter().map(|it| format!("    \"{it}\"//achar(10)// &\n")).collect();
    format!(
        "! {NOTICE}

!> The figures that every method has.
type :: nonsmooth_counters
{fields}end type nonsmooth_counters

!> What a Fortran user types where a message speaks C.
character(len=*), parameter, private :: message_words = &
{words}    c_null_char
"
    )
}

/// The procedure that reads those fields.
pub fn counters(vocabulary: &Vocabulary) -> String {
    let lines = vocabulary.counters.iter().map(|counter| {
        let value = format!("figure(handle, \"{}\"//c_null_char)", counter.name);
        let value = if counter.is_whole { format!("int({value}, c_int64_t)") } else { value };
        format!("    counters%{} = {value}\n", counter.name)
    });
    format!(
        "! {NOTICE}

subroutine read_counters(handle, counters)
    type(c_ptr), intent(in) :: handle
    type(nonsmooth_counters), intent(inout) :: counters
{}end subroutine read_counters
",
        String::from_iter(lines)
    )
}
