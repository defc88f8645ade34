//! How a result is to be printed. A checkpoint stores it as its flags, for `merge`.

use std::fmt;

use clap::{Parser, ValueEnum};

use crate::failure::Failure;
use crate::format::Format;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Key {
    /// A row for each power of ten, and one for STOP, that counts the members below it
    Decade,
    /// By the number of prime factors
    Factors,
}

#[derive(Default, Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub struct Presentation {
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[arg(long, value_enum)]
    pub by: Vec<Key>,
}

impl Presentation {
    pub fn is_by(&self, key: Key) -> bool {
        self.by.contains(&key)
    }

    pub fn validate(&self) -> Result<(), Failure> {
        if self.is_by(Key::Decade) && self.is_by(Key::Factors) && self.format == Format::Bfile {
            return Err(Failure::BadInput(
                "a b-file has one index: give --by one key, and use --factors K".into(),
            ));
        }
        Ok(())
    }
}

impl fmt::Display for Presentation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn name(value: &impl ValueEnum) -> String {
            value.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
        }
        write!(f, "--format {}", name(&self.format))?;
        Key::value_variants()
            .iter()
            .filter(|&&key| self.is_by(key))
            .try_for_each(|key| write!(f, " --by {}", name(key)))
    }
}
