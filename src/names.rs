//! Enums whose variants have names on the command line.

use crate::error::{Error, quoted};

/// Gives an enum `name`, `FromStr` and `Display`. An unknown name gets a suggestion.
macro_rules! named {
    ($type:ident, $kind:literal: $($variant:ident $name:literal),* $(,)?) => {
        impl $type {
            /// The name that it parses from and prints as.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),*
                }
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                match name {
                    $($name => Ok(Self::$variant),)*
                    _ => Err($crate::names::unknown_name($kind, name, &[$($name),*])),
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }
    };
}

pub(crate) use named;

/// Says that `name` is no known `kind`, suggests the nearest one, and lists them all.
pub(crate) fn unknown_name(kind: &str, name: &str, known: &[&str]) -> Error {
    let typed = name.chars().take(48).collect::<String>().to_lowercase();
    let distances = known.iter().map(|known| (edit_distance(&typed, &known.to_lowercase()), known));
    let nearest = distances.min().filter(|&(distance, _)| 2 * distance <= typed.len().min(7));
    let hint = nearest.map_or(String::new(), |(_, known)| format!("; did you mean '{known}'?"));
    let stop = if hint.is_empty() { "." } else { "" };
    let known = known.join(", ");
    Error::invalid(format!("unknown {kind} {}{hint}{stop} Choose from {known}", quoted(name)))
}

fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for x in a.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (j, y) in b.bytes().enumerate() {
            let best = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
