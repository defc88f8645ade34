//! The five output formats, and how each writes a list.

use std::io::{self, Write};

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// One number a line
    #[default]
    Plain,
    /// Each number with its primes: 561 3 11 17
    Factors,
    /// An OEIS b-file: 1 561
    Bfile,
    /// A header, then rows: 561,3 11 17
    Csv,
    /// One JSON object a line, with large integers as strings
    Jsonl,
}

impl Format {
    pub fn shows_factors(self) -> bool {
        !matches!(self, Self::Plain | Self::Bfile)
    }
}

/// Writes the rows of a list.
pub struct ListWriter<W: ?Sized> {
    format: Format,
    index: u64,
    line: Vec<u8>,
    output: W,
}

impl<W: Write> ListWriter<W> {
    pub fn new(output: W, format: Format) -> Self {
        Self { output, format, index: 0, line: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<W> {
        self.begin_line();
        self.output.write_all(&self.line)?;
        Ok(self.output)
    }
}

impl<W: Write + ?Sized> ListWriter<W> {
    #[inline]
    pub fn row(&mut self, n: u128, primes: &[u64]) -> io::Result<()> {
        self.begin_line();
        self.index += 1;
        match self.format {
            Format::Plain => self.push("", n),
            Format::Bfile => {
                self.push("", self.index.into());
                self.push(" ", n);
            }
            Format::Factors => self.push_factored(["", " ", " ", ""], n, primes),
            Format::Csv => self.push_factored(["", ",", " ", ""], n, primes),
            Format::Jsonl => self.push_factored(
                [r#"{"n":""#, r#"","factors":[""#, r#"",""#, r#""]}"#],
                n,
                primes,
            ),
        }
        self.line.push(b'\n');
        self.output.write_all(&self.line)
    }

    /// The header waits for the first row, so that a run that fails early prints nothing.
    fn begin_line(&mut self) {
        self.line.clear();
        if self.index == 0 && self.format == Format::Csv {
            self.line.extend(b"n,factors\n");
        }
    }

    fn push_factored(
        &mut self,
        [open, before, between, close]: [&str; 4],
        n: u128,
        primes: &[u64],
    ) {
        self.push(open, n);
        for (index, &p) in primes.iter().enumerate() {
            self.push(if index == 0 { before } else { between }, p.into());
        }
        self.line.extend(close.as_bytes());
    }

    #[inline]
    fn push(&mut self, prefix: &str, n: u128) {
        let mut digits = itoa::Buffer::new();
        let digits = match u64::try_from(n) {
            Ok(word) => digits.format(word),
            Err(_) => digits.format(n),
        };
        self.line.extend(prefix.as_bytes());
        self.line.extend(digits.as_bytes());
    }
}
