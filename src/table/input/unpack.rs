//! Unpacks gzip, bzip2, xz and zstd.
//!
//! In all four a file is a run of *frames*, each with its own checksum: `cat` and the parallel compressors make
//! several. Tapes and block devices put zeros after them. Anything else there is an error, so no row is dropped.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::buffer::{MOST_BYTES, Source};

/// The most that a frame may ask to be kept of its past text. `xz -9` takes 64 MiB and `zstd --long` 128.
const MOST_WINDOW: u64 = 256 << 20;

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    /// The name of the format, which is also that of its usual tool.
    fn name(self) -> &'static str {
        ["gzip", "bzip2", "xz", "zstd"][self as usize]
    }
}

pub(super) struct Unpacked<'a> {
    compression: Compression,
    /// There is none after a frame has failed to open.
    state: Option<State<BufReader<Packed<'a>>>>,
    has_source_ended: Arc<AtomicBool>,
}

/// Notes the end of the source, since the decoders' errors seldom say that they have met it.
struct Packed<'a> {
    source: Source<'a>,
    has_ended: Arc<AtomicBool>,
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.source.read(buffer).inspect(|&len| self.has_ended.store(len == 0, Relaxed))
    }
}

enum State<R: Read> {
    BetweenFrames(R),
    Gzip(Box<GzDecoder<R>>),
    Bzip2(BzDecoder<R>),
    Xz(Box<XzReader<R>>),
    Zstd(Box<ZstdFrame<R>>),
}

impl<'a> Unpacked<'a> {
    pub fn new(compression: Compression, source: Source<'a>) -> Self {
        let has_source_ended = Arc::<AtomicBool>::default();
        let packed = Packed { source, has_ended: has_source_ended.clone() };
        let state = Some(State::BetweenFrames(BufReader::with_capacity(MOST_BYTES, packed)));
        Self { compression, state, has_source_ended }
    }

    fn unpack(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(state) = &mut self.state {
            let len = match state {
                State::BetweenFrames(source) => match skip_zeros(source)? {
                    true => 0,
                    false => return Ok(0),
                },
                State::Gzip(frame) => frame.read(buffer)?,
                State::Bzip2(frame) => frame.read(buffer)?,
                State::Xz(frame) => frame.read(buffer)?,
                State::Zstd(frame) => frame.read(buffer)?,
            };
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
            self.state = self.state.take().map(|it| it.following(self.compression)).transpose()?;
        }
        Err(io::Error::other("an earlier read has failed"))
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.unpack(buffer).map_err(|cause| {
            let name = self.compression.name();
            let message = if cause.raw_os_error().is_some() {
                return cause;
            } else if self.has_source_ended.load(Relaxed) {
                format!("the {name} data are cut short")
            } else {
                format!(
                    "the {name} data are damaged, or else need a pipe from `{name} -dc` ({cause})"
                )
            };
            io::Error::new(cause.kind(), message)
        })
    }
}

impl<R: BufRead> State<R> {
    /// Opens a frame, or closes one that has given all its text.
    fn following(self, compression: Compression) -> io::Result<Self> {
        Ok(match self {
            Self::BetweenFrames(source) => match compression {
                Compression::Gzip => Self::Gzip(GzDecoder::new(source).into()),
                Compression::Bzip2 => Self::Bzip2(BzDecoder::new(source)),
                Compression::Xz => {
                    let most_kib = (MOST_WINDOW >> 10) as u32;
                    Self::Xz(XzReader::new_mem_limit(source, false, most_kib).into())
                }
                Compression::Zstd => Self::open_zstd(source)?,
            },
            Self::Gzip(frame) => Self::BetweenFrames(frame.into_inner()),
            Self::Bzip2(frame) => Self::BetweenFrames(frame.into_inner()),
            Self::Xz(frame) => Self::BetweenFrames(frame.into_inner()),
            Self::Zstd(frame) => Self::BetweenFrames(frame.source),
        })
    }

    /// A frame of zstd may be skippable, and then holds no text (RFC 8878, 3.1.2).
    fn open_zstd(mut source: R) -> io::Result<Self> {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MOST_WINDOW);
        match decoder.init(&mut source) {
            Ok(()) => Ok(Self::Zstd(ZstdFrame { decoder, source }.into())),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped = io::copy(&mut source.by_ref().take(length.into()), &mut io::sink())?;
                let is_whole = skipped == u64::from(length);
                is_whole
                    .then(|| Self::BetweenFrames(source))
                    .ok_or(io::ErrorKind::UnexpectedEof.into())
            }
            Err(cause) => Err(io::Error::other(cause)),
        }
    }
}

struct ZstdFrame<R> {
    decoder: FrameDecoder,
    source: R,
}

impl<R: Read> Read for ZstdFrame<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { decoder, source } = self;
        while decoder.can_collect() == 0 && !decoder.is_finished() {
            let one = BlockDecodingStrategy::UptoBlocks(1);
            decoder.decode_blocks(&mut *source, one).map_err(io::Error::other)?;
        }
        // The other decoders compare their checksums themselves.
        let is_damaged = decoder.can_collect() == 0
            && (decoder.get_checksum_from_data())
                .is_some_and(|stored| decoder.get_calculated_checksum() != Some(stored));
        if is_damaged {
            Err(io::Error::other("the checksum is wrong"))
        } else {
            decoder.read(buffer)
        }
    }
}

/// Says whether anything follows the zeros.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let buffer = source.fill_buf()?;
        match buffer.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!buffer.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}
