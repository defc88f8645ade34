//! Where results go: standard output, or a file that is replaced only when the result is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::draft;
use crate::failure::Failure;

pub struct Output(BufWriter<Sink>);

enum Sink {
    Stream(Box<dyn Write>),
    /// The draft is made at the first write, so a run that is killed earlier leaves no file.
    Replace {
        path: PathBuf,
        draft: Option<NamedTempFile>,
    },
}

impl Output {
    pub fn stdout() -> Self {
        Self::new(Sink::Stream(Box::new(io::stdout())))
    }

    /// Fails now if the file cannot be written, rather than after a long run.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
            return Ok(Self::stdout());
        };
        let refused =
            |cause| Failure::BadInput(format!("cannot write {}: {cause}", path.display()));
        Sink::for_file(path).map(Self::new).map_err(refused)
    }

    fn new(sink: Sink) -> Self {
        Self(BufWriter::with_capacity(1 << 16, sink))
    }

    pub fn finish(self) -> Result<(), Failure> {
        match self.0.into_inner().map_err(io::IntoInnerError::into_error)? {
            Sink::Stream(mut stream) => stream.flush()?,
            Sink::Replace { path, draft } => {
                let draft = draft.map_or_else(|| draft::beside(&path), Ok)?;
                draft.as_file().sync_all()?;
                draft.persist(&path).map_err(|failure| failure.error)?;
            }
        }
        Ok(())
    }
}

impl Sink {
    fn for_file(path: &Path) -> io::Result<Self> {
        let path = match fs::metadata(path) {
            // A device or a pipe cannot be replaced, and opening a folder gives the right error.
            Ok(metadata) if !metadata.is_file() => {
                return Ok(Self::Stream(Box::new(File::create(path)?)));
            }
            Ok(_) => fs::canonicalize(path)?,
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            Err(error) if path.to_string_lossy().ends_with(std::path::is_separator) => {
                return Err(error);
            }
            Err(_) => std::path::absolute(path)?,
        };
        draft::remove_abandoned(&path);
        draft::beside(&path)?;
        Ok(Self::Replace { path, draft: None })
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stream(stream) => stream.write(bytes),
            Self::Replace { draft: Some(draft), .. } => draft.as_file_mut().write(bytes),
            Self::Replace { path, draft } => {
                draft.insert(draft::beside(path)?).as_file_mut().write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Self::Stream(stream) = self { stream.flush() } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
