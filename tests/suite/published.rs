//! Values that other people computed. Each file in `tests/data` gives its credit.

/// The rows of integers in a data file.
pub fn table(name: &str) -> Vec<Vec<u128>> {
    table_of(name)
}

pub fn table_of<T: std::str::FromStr<Err: std::fmt::Debug>>(name: &str) -> Vec<Vec<T>> {
    let text = std::fs::read_to_string(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR")))
        .unwrap();
    let rows = text.lines().filter(|line| !line.starts_with('#'));
    rows.map(|row| row.split_whitespace().map(|field| field.parse().unwrap()).collect()).collect()
}

/// The opening terms of an OEIS entry.
pub fn terms(entry: &str) -> Vec<u128> {
    table(&format!("oeis/{entry}.txt")).into_iter().map(|row| row[1]).collect()
}
