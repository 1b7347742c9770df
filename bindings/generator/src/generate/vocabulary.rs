//! What every wrapper names for its users: the constants by family, and the fields of a result.

use super::interface::{Definition, Item};

/// A constant, and the word by which the wrappers know it.
pub struct Name {
    pub word: String,
    pub constant: String,
    pub value: i32,
    pub meaning: String,
}

pub struct Family {
    /// Such as "Kind". In lower case, `plural` names a table.
    pub title: &'static str,
    pub plural: &'static str,
    pub names: Vec<Name>,
}

/// A figure that every method has, and so a field of every result.
pub struct Counter {
    pub name: String,
    pub meaning: String,
    pub is_whole: bool,
}

pub struct Vocabulary {
    pub families: Vec<Family>,
    pub counters: Vec<Counter>,
}

/// Each family's title, its plural, and the prefix of its constants. A constant with no such prefix
/// opens its documentation with its family's title, unless it is a status.
const FAMILIES: [(&str, &str, Option<&str>); 6] = [
    ("Kind", "kinds", None),
    ("Algorithm", "algorithms", None),
    ("Layout", "layouts", None),
    ("Request", "requests", Some("NSO_ASK_")),
    ("Loss", "losses", Some("NSO_LOSS_")),
    ("Status", "statuses", None),
];
/// The figures that start at 0 and yet are not counts.
const MEASURES_FROM_ZERO: [&str; 1] = ["violation"];

impl Vocabulary {
    /// `record` is the source that holds the table `COUNTERS`.
    pub fn new(items: &[Item], record: &str) -> Result<Self, String> {
        let mut families =
            Vec::from(FAMILIES.map(|(title, plural, _)| Family { title, plural, names: vec![] }));
        for item in items.iter().filter(|item| !item.name.starts_with("NSO_VERSION")) {
            if let Definition::Constant(value) = item.definition {
                let (family, name) = classify(item, value);
                families[family].names.push(name);
            }
        }
        Ok(Self { families, counters: counters(record)? })
    }

    pub fn family(&self, title: &str) -> impl Iterator<Item = &Name> {
        self.families.iter().filter(move |family| family.title == title).flat_map(|it| &it.names)
    }
}

fn classify(item: &Item, value: i32) -> (usize, Name) {
    let text = item.documentation.join(" ");
    let found = FAMILIES.iter().position(|(title, _, prefix)| match prefix {
        Some(prefix) => item.name.starts_with(prefix),
        None => text.starts_with(&format!("{title}:")),
    });
    let family = found.unwrap_or(FAMILIES.len() - 1);
    let (title, _, prefix) = FAMILIES[family];
    let word = match item.name.trim_start_matches(prefix.unwrap_or("NSO_")) {
        // `max` is taken in every language.
        "MAX" => "minimax".to_owned(),
        word => word.to_lowercase(),
    };
    let meaning = text.trim_start_matches(&format!("{title}: ")).to_owned();
    (family, Name { word, constant: item.name.clone(), value, meaning })
}

/// Reads each `Counter("name", "meaning", first value, ...)`, without building the library.
fn counters(record: &str) -> Result<Vec<Counter>, String> {
    let table = record.split_once("const COUNTERS").and_then(|(_, rest)| rest.split_once("];"));
    let (table, _) = table.ok_or("the table COUNTERS is not where the generator looks")?;
    let rows =
        table.split("Counter(").skip(1).map(|row| match row.split('"').collect::<Vec<_>>()[..] {
            [_, name, _, meaning, rest] => {
                let from_zero = rest.split(',').nth(1).is_some_and(|first| first.trim() == "0.0");
                let is_whole = from_zero && !MEASURES_FROM_ZERO.contains(&name);
                Ok(Counter { name: name.into(), meaning: meaning.into(), is_whole })
            }
            _ => Err(format!("cannot read `Counter({}`; give it a name and a meaning", row.trim())),
        });
    let meaning = "the time on the wall clock since the start".into();
    rows.chain([Ok(Counter { name: "seconds".into(), meaning, is_whole: false })]).collect()
}
