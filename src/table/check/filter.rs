//! Judges many numbers, on every core and in their order.

use super::judge::{Judge, Judgement};
use crate::arith::big::Natural;
use crate::error::Error;
use crate::expr::parser::Hinted;
use crate::parallel::map_pieces;
use crate::query::conditions::Conditions;
use crate::query::harvest::Detail;
use crate::query::member::LargeMember;
use crate::run::runner::Runner;
use crate::table::parse::entry::Entry;
use crate::table::parse::factors::product;
use crate::table::reader::TableReader;
use crate::theory::inspector::Inspector;
use crate::theory::membership::Verdict;
use crate::theory::set::Set;
use crate::theory::words::may_hold_each;

/// Picks the members of a set from the numbers of a table or of a slice.
///
/// ```
/// use korselt::{Conditions, Filter, Runner, Set, TableReader, Verdict};
///
/// let mut conditions = Conditions::default();
/// conditions.min_prime = Some(5u8.into());
/// let (filter, runner) = (Filter::new(Set::Carmichael).with_conditions(conditions), Runner::new());
/// assert_eq!(filter.verdicts(&[561u32, 1105], &runner)?, [Verdict::No, Verdict::Yes]);
///
/// let mut table = TableReader::new("561\n1105\n".as_bytes(), &Default::default())?;
/// assert_eq!(filter.next_rows(&mut table, &runner)?.unwrap().next().unwrap().line, 2);
/// # Ok::<(), korselt::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Filter {
    set: Set,
    conditions: Conditions,
    inspector: Inspector,
}

/// A row of a table that a [`Filter`] has not proven to be outside its set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Judged {
    /// Its line in the file, from 1.
    pub line: u64,
    /// The number.
    pub n: Natural,
    /// Whether it is a member that meets the conditions.
    pub verdict: Verdict,
    /// For a sure or probable member: n, with its primes unless the runner is
    /// [without](Runner::without_factors) them.
    pub member: Option<LargeMember>,
}

impl Filter {
    /// Keeps all members, and judges with the default effort.
    pub fn new(set: Set) -> Self {
        Self { set, conditions: Conditions::default(), inspector: Inspector::new() }
    }

    /// Keeps only the members that meet these conditions.
    pub fn with_conditions(self, conditions: Conditions) -> Self {
        Self { conditions, ..self }
    }

    /// Judges large numbers with this inspector.
    pub fn inspector(self, inspector: Inspector) -> Self {
        Self { inspector, ..self }
    }

    /// The verdict on each number.
    pub fn verdicts<N>(&self, numbers: &[N], runner: &Runner) -> Result<Vec<Verdict>, Error>
    where
        N: Clone + Into<Hinted> + Sync,
    {
        let judge = self.judge(runner)?;
        let pieces = map_pieces(runner.settings.threads, numbers, |piece| {
            let piece = Vec::from_iter(piece.iter().cloned().map(Into::into));
            let mut judging = Judging::new(&judge, piece.iter(), runner, false);
            piece.iter().map(|n| judging.next(n, None).map(|(verdict, _)| verdict)).collect()
        });
        Ok(pieces.into_iter().collect::<Result<Vec<Vec<_>>, _>>()?.concat())
    }

    /// Judges the rows that are at hand. It returns none at the end of the table.
    ///
    /// A number whose row gives its primes is not factored again. If the factors of a row do not
    /// multiply to its number, the row is not what it seemed, and that is an error.
    pub fn next_rows(
        &self,
        table: &mut TableReader,
        runner: &Runner,
    ) -> Result<Option<impl Iterator<Item = Judged> + use<>>, Error> {
        let pieces = self.next_pieces(table, runner, |entry, verdict, primes| {
            let is_member = matches!(verdict, Verdict::Yes | Verdict::ProbablyYes);
            let member = is_member.then(|| LargeMember { value: entry.value().clone(), primes });
            Judged { line: entry.line, n: entry.value().clone(), verdict, member }
        })?;
        Ok((!pieces.is_empty()).then(|| pieces.into_iter().flatten()))
    }

    fn next_pieces<T: Send>(
        &self,
        table: &mut TableReader,
        runner: &Runner,
        keep: impl Fn(&Entry, Verdict, Primes) -> T + Sync,
    ) -> Result<Vec<Vec<T>>, Error> {
        let (judge, settings) = (self.judge(runner)?, &runner.settings);
        let pieces = table.map_batch(settings.threads, |piece| {
            let (numbers, mut kept) =
                (piece.iter().map(|entry| &entry.n), Vec::with_capacity(piece.len()));
            let wants_primes = settings.list_detail == Detail::Factorizations;
            let mut judging = Judging::new(&judge, numbers, runner, wants_primes);
            for entry in piece {
                let (verdict, primes) =
                    judging.next(&entry.n, entry.factors().map(|_| entry.line))?;
                kept.extend((verdict != Verdict::No).then(|| keep(entry, verdict, primes)));
            }
            Ok(kept)
        })?;
        pieces.into_iter().collect()
    }

    fn judge(&self, runner: &Runner) -> Result<Judge<'_>, Error> {
        runner.settings.validate_whole()?;
        runner.settings.cancel.check()?;
        Judge::new(self.set, &self.conditions, &self.inspector)
    }
}

impl TableReader<'_> {
    /// As [`Filter::next_rows`] without conditions, with each row as the table gives it.
    pub fn filter_next(
        &mut self,
        set: Set,
        inspector: &Inspector,
        runner: &Runner,
    ) -> Result<Option<Vec<(Entry, Verdict)>>, Error> {
        let (filter, runner) =
            (Filter::new(set).inspector(inspector.clone()), runner.clone().without_factors());
        let pieces =
            filter.next_pieces(self, &runner, |entry, verdict, _| (entry.clone(), verdict))?;
        Ok((!pieces.is_empty()).then(|| pieces.into_iter().flatten().collect()))
    }
}

type Primes = Box<[Natural]>;

/// One thread's pass over some numbers. Its words without hints are first screened all at once.
struct Judging<'a> {
    judge: &'a Judge<'a>,
    may_hold: std::vec::IntoIter<bool>,
    wants_primes: bool,
    primes: Vec<u64>,
}

impl<'a> Judging<'a> {
    fn new<'n>(
        judge: &'a Judge,
        numbers: impl Iterator<Item = &'n Hinted>,
        runner: &Runner,
        wants_primes: bool,
    ) -> Self {
        let bare = numbers.filter(|n| n.hints.is_empty()).filter_map(|n| n.value.to_u64());
        let may_hold = may_hold_each(judge.set, &Vec::from_iter(bare), runner.settings.path);
        Self { judge, may_hold: may_hold.into_iter(), wants_primes, primes: Vec::new() }
    }

    /// Takes the numbers in their order, each with its line if that claims the hints as its factors.
    #[inline]
    fn next(&mut self, n: &Hinted, claim: Option<u64>) -> Result<(Verdict, Primes), Error> {
        let is_member = match (self.judge.by_hints(n, &mut self.primes), claim, n.value.to_u64()) {
            (Some(is_member), ..) => is_member,
            (_, Some(line), _) if product(&n.hints) != n.value => {
                let cause =
                    "the factors do not multiply to the number; `verify` names all such rows";
                return Err(Error::invalid(format!("line {line}: {cause}")));
            }
            (.., Some(_)) if n.hints.is_empty() && self.may_hold.next() == Some(false) => false,
            (.., Some(word)) => self.judge.accepts_word(word, &mut self.primes),
            (.., None) => {
                let Judgement { verdict, primes, .. } = self.judge.judge(n)?;
                let is_wanted = self.wants_primes || verdict != Verdict::Yes;
                return Ok((
                    verdict,
                    primes.into_iter().filter(|_| is_wanted).map(Natural).collect(),
                ));
            }
        };
        Ok(match is_member {
            true if self.wants_primes => {
                (Verdict::Yes, self.primes.iter().map(|&p| p.into()).collect())
            }
            true => (Verdict::Yes, Primes::default()),
            false => (Verdict::No, Primes::default()),
        })
    }
}
