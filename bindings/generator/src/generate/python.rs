//! The Python package's raw layer, on ctypes, and its enumerations and result fields.

use super::interface::{Definition, Item, Number, Signature, Type};
use super::vocabulary::{Family, Vocabulary};
use super::words::{self, Language};
use super::{CONVENTIONS, NOTICE, fill};

const WIDTH: usize = 100;

pub fn raw(items: &[Item]) -> String {
    let declarations: String = items.iter().filter_map(declaration).collect();
    format!(
        r#"# {NOTICE}
"""The C interface. {CONVENTIONS}

Pass text as bytes, and for any other pointer an address or None.
"""

from collections.abc import Callable
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p

from ._library import declare

# fmt: off
{declarations}"#
    )
}

fn declaration(item: &Item) -> Option<String> {
    let name = &item.name;
    let code = match &item.definition {
        Definition::Constant(value) => format!("{name} = {value}"),
        Definition::Function(Signature { result, parameters }) => {
            let returned = match result {
                None => "None",
                Some(Type::Text) => "bytes",
                Some(Type::Number(Number::Double)) => "float",
                Some(_) => "int",
            };
            let result = result.as_ref().map_or("None", spelling);
            let parameters: String = (parameters.iter())
                .map(|(name, of)| format!("    {},  # {name}\n", spelling(of)))
                .collect();
            format!(
                "{name}: Callable[..., {returned}] = declare(\n    \"{name}\", {result},\n{parameters})"
            )
        }
        _ => return None,
    };
    Some(format!("\n{}{code}\n", comment(&item.documentation.join(" "), "#: ")))
}

fn spelling(of: &Type) -> &'static str {
    match of {
        Type::Number(Number::Int32) => "c_int32",
        Type::Number(Number::Int64) => "c_int64",
        Type::Number(Number::Double) => "c_double",
        Type::Text => "c_char_p",
        _ => "c_void_p",
    }
}

fn comment(text: &str, mark: &str) -> String {
    fill(text.split_whitespace(), mark, WIDTH).join("\n") + "\n"
}

pub fn names(vocabulary: &Vocabulary) -> String {
    let families: String = vocabulary.families.iter().map(enumeration).collect();
    let (mut fields, mut table) = (String::new(), String::new());
    for counter in &vocabulary.counters {
        let (name, of) = (&counter.name, if counter.is_whole { "int" } else { "float" });
        fields += &format!("{}    {name}: {of}\n", comment(&counter.meaning, "    #: "));
        table += &format!("    \"{name}\": {of},\n");
    }
    let words = words::table(vocabulary, Language::Python);
    let words: String = words.iter().map(|line| format!("    b\"{line}\\n\"\n")).collect();
    format!(
        r#"# {NOTICE}
"""The library's constants by family, and the figures that every result has."""

from dataclasses import dataclass
from enum import IntEnum

# fmt: off
{families}

@dataclass(kw_only=True, eq=False, repr=False)
class Counters:
{fields}

COUNTERS: dict[str, type[int] | type[float]] = {{
{table}}}

#: What a Python user types where a message speaks C.
WORDS = (
{words})
"#
    )
}

fn enumeration(family: &Family) -> String {
    let members = family.names.iter().map(|name| {
        let member = name.word.to_uppercase();
        format!("{}    {member} = {}\n", comment(&name.meaning, "    #: "), name.value)
    });
    format!("\n\nclass {}(IntEnum):\n{}", family.title, String::from_iter(members))
}
