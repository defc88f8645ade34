//! The numbers in a line of words, and whether the words account for them, as in "up to 10^6".

use super::factors::is_pseudoprime;
use super::fields::{is_grouped, number};
use crate::arith::big::{BitTest, Natural, UBig};

/// A title has no more words than this, and the rest of a longer line is not looked at.
const MOST_WORDS: usize = 200;

/// What the word before a number makes of it.
#[derive(Clone, Copy, PartialEq)]
enum Account {
    /// The end of a range, which may well be a member: "up to 561".
    Bound,
    /// A fact about the table: "Count: 646".
    Caption,
    None,
}

/// A number in a line of words.
pub(crate) struct Mention {
    pub value: Natural,
    account: Account,
}

impl Mention {
    /// Whether no word accounts for it.
    pub fn is_bare(&self) -> bool {
        self.account == Account::None
    }

    pub fn is_bound(&self) -> bool {
        self.account == Account::Bound
    }

    /// Whether it is as small as settings are, such as `k = 3`.
    pub fn is_small(&self) -> bool {
        self.value < 100u8.into()
    }

    /// Whether it is a year or a round number, as titles hold.
    pub fn is_incidental(&self) -> bool {
        let n = &self.value.0;
        let is_power_of_two = n.bit_len() > 16 && n.trailing_zeros() == Some(n.bit_len() - 1);
        (UBig::from(1900u16)..UBig::from(2100u16)).contains(n) || n % 100u8 == 0 || is_power_of_two
    }

    /// Whether a title would hardly hold it by chance: it is a pseudoprime that is no bound, or it
    /// is above 2^64 and nothing explains it.
    pub fn is_telling(&self) -> bool {
        let is_long = self.value.to_u64().is_none() && self.is_bare() && !self.is_incidental();
        is_long || !self.is_bound() && is_pseudoprime(&self.value)
    }
}

/// A line as its numbers and its other words.
#[derive(Default)]
pub(crate) struct Sentence {
    pub numbers: Vec<Mention>,
    /// In lower case.
    pub words: Vec<String>,
    /// How many numbers follow the last word.
    pub closing_numbers: usize,
}

impl Sentence {
    pub fn new(line: &str) -> Self {
        let line = line.replace(['<', '≤'], " below ").replace(['>', '≥'], " above ");
        let (mut sentence, mut account) = (Self::default(), Account::None);
        for token in line.split_whitespace().take(MOST_WORDS).flat_map(tokens).take(MOST_WORDS) {
            if let Ok(n) = number(token) {
                sentence.numbers.push(Mention { value: n.value, account });
                sentence.closing_numbers += 1;
                if account == Account::Bound {
                    account = Account::Caption;
                }
            } else {
                let word = token.to_lowercase();
                account = account_after(&word);
                sentence.words.push(word);
                sentence.closing_numbers = 0;
            }
        }
        sentence
    }

    pub fn has_telling_number(&self) -> bool {
        self.numbers.iter().any(Mention::is_telling)
    }

    /// Whether it holds a number that is telling, or neither accounted for nor incidental.
    pub fn has_stray_number(&self) -> bool {
        self.numbers.iter().any(|n| n.is_bare() && !n.is_incidental() || n.is_telling())
    }
}

fn account_after(word: &str) -> Account {
    match word {
        "to" | "upto" | "below" | "under" | "above" | "over" | "than" | "from" | "between"
        | "and" | "until" | "through" | "exceeding" | "limit" | "bound" | "range" => Account::Bound,
        "table" | "figure" | "page" | "sheet" | "part" | "section" | "appendix" | "version"
        | "shard" | "of" | "count" | "total" | "terms" | "entries" | "rows" | "size" | "length"
        | "offset" | "base" | "mod" | "seed" | "threads" | "date" | "time" | "elapsed"
        | "seconds" | "checksum" | "min" | "max" | "start" | "stop" | "digits" | "found"
        | "numbers" | "members" | "id" | "run" => Account::Caption,
        _ => Account::None,
    }
}

/// The words and numbers of a text without spaces. `10,000` and `12:30:05` stay whole.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let is_mark = |c: char| ",;:|=#\"'()[]{}".contains(c);
    let text = text.trim_matches(|c| is_mark(c) || ".!".contains(c));
    let is_time = text.split(':').all(|part| part.len() <= 2 && part.parse::<u8>().is_ok());
    let is_whole = is_time || is_grouped(text);
    text.split(move |c| !is_whole && is_mark(c))
        .filter(|token| token.contains(char::is_alphanumeric))
}
