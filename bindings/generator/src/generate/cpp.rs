//! The C++ header's enumerations and result fields.

use super::NOTICE;
use super::vocabulary::{Family, Vocabulary};

pub fn names(vocabulary: &Vocabulary) -> String {
    let families: String = vocabulary.families.iter().map(enumeration).collect();
    let (mut fields, mut reading) = (String::new(), String::new());
    for counter in &vocabulary.counters {
        let (name, of) = (&counter.name, if counter.is_whole { "std::int64_t" } else { "double" });
        fields += &format!("    {of} {name}; ///< {}\n", counter.meaning);
        let value = format!("get(\"{name}\")");
        let value = if counter.is_whole { format!("static_cast<{of}>({value})") } else { value };
        reading += &format!("        {value},\n");
    }
    let requests = vocabulary.family("Request").count();
    format!(
        r#"// {NOTICE}
// clang-format off
#ifndef NONSMOOTH_NAMES_HPP
#define NONSMOOTH_NAMES_HPP

#include <cstdint>

#include "../nonsmooth.h"

namespace nonsmooth {{

// nonsmooth.h explains each value of these enumerations.
{families}
/// The figures that every method has.
struct Counters {{
{fields}}};

namespace detail {{
constexpr int request_count = {requests};

template <class Get> Counters read_counters(Get get) {{
    return {{
{reading}    }};
}}
}} // namespace detail

}} // namespace nonsmooth

#endif
"#
    )
}

fn enumeration(family: &Family) -> String {
    let values = family.names.iter().map(|name| {
        let word = if name.word == "auto" { "automatic" } else { &name.word };
        format!("    {word} = {},\n", name.constant)
    });
    format!("\nenum class {} : std::int32_t {{\n{}}};\n", family.title, String::from_iter(values))
}
