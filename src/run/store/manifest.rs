//! What a checkpoint is of: the query, and how its work was cut.

use serde_json::{Value, json};

use crate::arith::big::UBig;
use crate::error::Error;
use crate::query::Query;
use crate::query::conditions::Conditions;
use crate::query::harvest::Detail;
use crate::query::key::Key;
use crate::query::plan::Plan;
use crate::run::note::Note;
use crate::theory::criterion::Criterion;
use crate::theory::inspector::Inspector;
use crate::theory::set::Set;

/// Opens the text of a header. The number is the version of the format.
const TAG: &str = "korselt-checkpoint ";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Manifest {
    pub query: Query,
    pub detail: Detail,
    /// The caller's own text, such as how to print the result.
    pub note: String,
    pub shards: u64,
    pub cut: StoredCut,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct StoredCut {
    /// Names the rules of the cut. A release that tunes them gives the new rules a new name, and
    /// keeps the old ones for the checkpoints that name them.
    pub rules: String,
    pub units: u64,
    pub ascending: bool,
    /// A checksum of the boundaries of the units, which catches any change of the rules.
    pub fingerprint: u32,
}

impl StoredCut {
    pub fn new(plan: &dyn Plan, rules: &str) -> Self {
        let rules = rules.into();
        let fingerprint = crc32fast::hash(plan.boundaries().as_bytes());
        Self { rules, units: plan.units(), ascending: plan.is_ascending(), fingerprint }
    }
}

impl Manifest {
    /// Each format serves just what the release that brought it can run, so that this refuses all else.
    fn version(&self) -> &'static str {
        let is_far = self.query.range().end > Query::max_stop(self.query.set());
        let is_new_set = matches!(self.query.set(), Set::Exceptional | Set::Korselt(_));
        let is_new_key = self.detail.key().is_some_and(|key| key != Key::Factors);
        let is_narrowed = self.query.conditions().need_primes();
        let is_farther = self.query.bounds().end.0 > UBig::from(10u8).pow(100);
        let is_far_set = is_far && !self.query.set().criterion().is_some_and(Criterion::is_unit);
        if self.has_expression()
            || is_farther
            || is_far_set
            || self.query.conditions().lambda_divides.is_some()
            || !self.query.conditions().fermat.is_empty()
            || self.query.set().base().is_some()
            || self.effort().is_some()
        {
            "3"
        } else if is_far || is_new_set || is_new_key || is_narrowed {
            "2"
        } else {
            "1"
        }
    }

    fn has_expression(&self) -> bool {
        self.query.conditions().r#where.is_some()
            || self.query.records().is_some()
            || matches!(self.detail.key(), Some(Key::Expression(_)))
            || Note::read(&self.note)
                .is_some_and(|note| note.has_expressions() && note.to_string() == self.note)
    }

    /// The query's effort, unless it is the default.
    fn effort(&self) -> Option<u32> {
        Some(self.query.effort()).filter(|&effort| effort != Inspector::DEFAULT_EFFORT)
    }

    pub fn header(&self) -> String {
        let Self { query, detail, note, shards, cut } = self;
        let mut fields = json!({
            "set": query.set().to_string(),
            "start": query.bounds().start.to_string(),
            "stop": query.bounds().end.to_string(),
            "factors": query.factors(),
            "shape": query.shape().map(|shape| shape.to_string()),
            "detail": write_detail(*detail),
            "note": note,
            "shards": shards,
            "cut": {"rules": cut.rules, "units": cut.units.to_string(), "ascending": cut.ascending, "fingerprint": cut.fingerprint},
        });
        if self.version() != "1" {
            fields["conditions"] = write_conditions(query.conditions());
        }
        if let Some(records) = query.records() {
            fields["records"] = records.to_string().into();
        }
        if let Some(effort) = self.effort() {
            fields["effort"] = effort.into();
        }
        format!("{TAG}{} {fields}", self.version())
    }

    /// The checksums of the records start from this, which ties each to its run.
    pub fn seed(&self) -> u32 {
        crc32fast::hash(self.header().as_bytes())
    }

    /// Reads the text of a line whose checksum is right, unless it is no header.
    pub fn from_header(text: &str) -> Result<Option<Self>, Error> {
        let Some((version, fields)) = text.strip_prefix(TAG).and_then(|rest| rest.split_once(' '))
        else {
            return Ok(None);
        };
        let manifest = serde_json::from_str(fields)
            .ok()
            .and_then(|fields| Self::from_fields(&fields))
            .filter(|manifest| manifest.version() == version);
        manifest
            .map(Some)
            .ok_or_else(|| Error::invalid("it was written by a later release of korselt"))
    }

    fn from_fields(fields: &Value) -> Option<Self> {
        let bounds = parsed(&fields["start"])?..parsed(&fields["stop"])?;
        let mut query =
            Query::between(parsed(&fields["set"])?, bounds, read_conditions(fields)?).ok()?;
        if !fields["shape"].is_null() {
            query = query.with_shape(parsed(&fields["shape"])?);
        }
        query = nullable(&fields["records"], parsed)?.into_iter().fold(query, Query::with_records);
        if !fields["effort"].is_null() {
            query = query.with_effort(fields["effort"].as_u64()?.try_into().ok()?);
        }
        let cut = StoredCut {
            rules: parsed(&fields["cut"]["rules"])?,
            units: parsed(&fields["cut"]["units"])?,
            ascending: fields["cut"]["ascending"].as_bool()?,
            fingerprint: fields["cut"]["fingerprint"].as_u64()?.try_into().ok()?,
        };
        Some(Self {
            query,
            detail: read_detail(fields["detail"].as_str()?)?,
            note: parsed(&fields["note"])?,
            shards: fields["shards"].as_u64().filter(|&n| n > 0)?,
            cut,
        })
    }

    /// As [`Manifest::difference`], but two releases may number the rules of one cut differently. The
    /// methods must agree: the fingerprint leaves out constants in which only they differ.
    pub fn difference_in_work(&self, other: &Self) -> Option<String> {
        let [own, others] = [self, other].map(|it| it.cut.rules.split('-').next());
        let rules = if own == others { &self.cut.rules } else { &other.cut.rules };
        let cut = StoredCut { rules: rules.clone(), ..other.cut };
        self.difference(&Self { cut, ..other.clone() })
    }

    /// How this run differs from another, in words that follow "holds".
    pub fn difference(&self, other: &Self) -> Option<String> {
        let Self { query, detail, note, shards, cut } = self;
        if (query, detail, note) != (&other.query, &other.detail, &other.note) {
            let command = if detail.is_list() { "list" } else { "count" };
            Some(format!("another query: {command} {query} {note}").trim_end().into())
        } else if *shards != other.shards {
            Some(format!("this query in {shards} shards, not {}", other.shards))
        } else {
            (*cut != other.cut)
                .then(|| format!("this query with its work cut another way ({})", cut.rules))
        }
    }
}

fn write_detail(detail: Detail) -> String {
    match detail {
        Detail::Count => "count".into(),
        Detail::CountBy(key) => format!("count-by-{key}"),
        Detail::Numbers => "numbers".into(),
        Detail::Factorizations => "factorizations".into(),
    }
}

fn read_detail(name: &str) -> Option<Detail> {
    let key = name.strip_prefix("count-by-").and_then(|key| key.parse().ok());
    let plain = [Detail::Count, Detail::Numbers, Detail::Factorizations].into_iter();
    plain.chain(key.map(Detail::CountBy)).find(|&detail| write_detail(detail) == name)
}

/// All but `factors`, which format 1 has too. M is a product, so that no reader need factor it.
fn write_conditions(conditions: &Conditions) -> Value {
    fn texts(numbers: &[impl ToString]) -> Vec<String> {
        numbers.iter().map(ToString::to_string).collect()
    }
    let Conditions {
        factors: _,
        multiple_of,
        min_prime,
        max_prime,
        primes_mod,
        strong,
        lambda_divides,
        r#where,
        fermat,
    } = conditions;
    let mut fields = json!({
        "multiple_of": multiple_of.as_ref().map(|m| {
            if m.hints.is_empty() { m.value.to_string() } else { texts(&m.hints).join("*") }
        }),
        "min_prime": min_prime.as_ref().map(ToString::to_string),
        "max_prime": max_prime.as_ref().map(ToString::to_string),
        "primes_mod": primes_mod.as_ref().map(|(q, residues)| json!({"modulus": q.to_string(), "residues": texts(residues)})),
        "strong": texts(strong),
    });
    if let Some(l) = lambda_divides {
        fields["lambda_divides"] = l.to_string().into();
    }
    if let Some(expression) = r#where {
        fields["where"] = expression.to_string().into();
    }
    if !fermat.is_empty() {
        fields["fermat"] = texts(fermat).into();
    }
    fields
}

fn read_conditions(fields: &Value) -> Option<Conditions> {
    let words = |list: &Value| list.as_array()?.iter().map(parsed).collect::<Option<Vec<u64>>>();
    let classes = |field: &Value| Some((parsed(&field["modulus"])?, words(&field["residues"])?));
    let conditions = &fields["conditions"];
    Some(Conditions {
        factors: nullable(&fields["factors"], |count| count.as_u64()?.try_into().ok())?,
        multiple_of: nullable(&conditions["multiple_of"], parsed)?,
        min_prime: nullable(&conditions["min_prime"], parsed)?,
        max_prime: nullable(&conditions["max_prime"], parsed)?,
        primes_mod: nullable(&conditions["primes_mod"], classes)?,
        strong: nullable(&conditions["strong"], words)?.unwrap_or_default(),
        lambda_divides: nullable(&conditions["lambda_divides"], parsed)?,
        r#where: nullable(&conditions["where"], parsed)?,
        fermat: nullable(&conditions["fermat"], words)?.unwrap_or_default(),
    })
}

fn parsed<T: std::str::FromStr>(field: &Value) -> Option<T> {
    field.as_str()?.parse().ok()
}

/// None if the field is there but cannot be read.
fn nullable<T>(field: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Option<T>> {
    if field.is_null() { Some(None) } else { read(field).map(Some) }
}
