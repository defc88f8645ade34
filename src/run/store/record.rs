//! The lines of a journal: `CRC TEXT`, where a unit's text is `UNIT CHECKSUM CELLS MEMBERS`.

use crate::search::counts::Counts;
use crate::search::harvest::{Findings, Member};

fn crc(seed: u32, text: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(seed);
    hasher.update(text);
    hasher.finalize()
}

pub(super) fn line(seed: u32, text: &str) -> String {
    format!("{:08x} {text}\n", crc(seed, text.as_bytes()))
}

/// The checksum and the text of a whole line, if they agree.
pub(super) fn checked(seed: u32, line: &[u8]) -> Option<(u32, &str)> {
    let (head, text) = line.strip_suffix(b"\n")?.split_at_checked(9)?;
    let expected = crc(seed, text);
    (head == format!("{expected:08x} ").as_bytes())
        .then_some((expected, str::from_utf8(text).ok()?))
}

/// The members must ascend. One is written as its primes, or as its distance from the one before.
pub(crate) fn encode(unit: u64, Findings { counts, members }: &Findings) -> String {
    let cells =
        counts.cells.iter().map(|((digits, factors), count)| format!("{digits}:{factors}:{count}"));
    let checksum = counts.checksum().map_or("-".into(), |checksum| format!("{checksum:016x}"));
    let (mut text, mut last) =
        (format!("{unit} {checksum} {}", cells.collect::<Vec<_>>().join(",")), 0);
    let mut digits = itoa::Buffer::new();
    for Member { value, primes } in members {
        if primes.is_empty() {
            text.extend([" +", digits.format(value - last)]);
        }
        for (index, &p) in primes.iter().enumerate() {
            text.push(if index == 0 { ' ' } else { '*' });
            text.push_str(digits.format(p));
        }
        last = *value;
    }
    text
}

/// The unit, its counts, and the text of its members.
pub(super) fn decode(text: &str) -> Option<(u64, Counts, &str)> {
    let mut fields = text.splitn(4, ' ');
    let (unit, checksum, mut counts) =
        (fields.next()?.parse().ok()?, fields.next()?, Counts::default());
    counts.unseen = checksum == "-";
    counts.checksum = if counts.unseen { 0 } else { u64::from_str_radix(checksum, 16).ok()? };
    for cell in fields.next()?.split_terminator(',') {
        let [digits, factors, count] = cell.split(':').collect::<Vec<_>>()[..] else { return None };
        counts.add(digits.parse().ok()?, factors.parse().ok()?, count.parse().ok()?);
    }
    Some((unit, counts, fields.next().unwrap_or("")))
}

pub(super) fn decode_members(text: &str) -> Option<Vec<Member>> {
    let (mut last, mut primes) = (0u128, Vec::new());
    let member = |word: &[u8]| {
        primes.clear();
        if let Some(distance) = word.strip_prefix(b"+") {
            last = last.checked_add(str::from_utf8(distance).ok()?.parse().ok()?)?;
            return Some(Member { value: last, primes: Box::default() });
        }
        for digits in word.split(|&byte| byte == b'*') {
            let append = |p: u64, &byte: &u8| {
                p.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
            };
            primes.push(digits.iter().try_fold(0, append)?);
        }
        let value = primes.iter().try_fold(1u128, |value, &p| value.checked_mul(p.into()))?;
        Some(Member { value, primes: primes[..].into() })
    };
    text.as_bytes()
        .split(|&byte| byte == b' ')
        .filter(|word| !word.is_empty())
        .map(member)
        .collect()
}
