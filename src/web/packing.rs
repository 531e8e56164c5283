//! Support files in and out of gzip, through the browser's own streams.

use super::{error_words, property, settled};
use crate::record::{FileError, Header, MAX_UNPACKED, Reader, Recording};
use js_sys::{Array, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, CompressionFormat, CompressionStream, DecompressionStream, ReadableStream,
    ReadableStreamDefaultReader, Response, TransformStream, WritableStream,
};

const GZIP_MARK: [u8; 2] = [0x1F, 0x8B];
/// Small, so that a file that unpacks without end is stopped early.
const SLICE: u32 = 1 << 16;

/// Text that is kept outside the module's memory, which would never shrink again.
#[derive(Default)]
pub struct Parts(Array);

impl Parts {
    pub fn push(&self, text: &str) {
        self.0.push(&text.into());
    }

    pub async fn packed_after(&self, first: &str) -> Result<Blob, String> {
        let pack = || {
            let whole = Blob::new_with_str_sequence(&Array::of1(&first.into()).concat(&self.0))?;
            let gzip = CompressionStream::new(CompressionFormat::Gzip)?;
            Response::new_with_opt_readable_stream(Some(&whole.stream().pipe_through(gzip.unchecked_ref())))?
                .blob()
        };
        settled(pack().map_err(error_words)?).await.map(JsCast::unchecked_into)
    }
}

/// `None` at the end.
async fn next_piece(reader: &ReadableStreamDefaultReader) -> Result<Option<Uint8Array>, JsValue> {
    Ok(property(&JsFuture::from(reader.read()).await?, "value").map(JsCast::unchecked_into))
}

/// Fails if the packing is damaged, but not if it is only cut off.
async fn feed(file: &Blob, sink: WritableStream) -> Result<(), JsValue> {
    let (source, writer) = (ReadableStreamDefaultReader::new(&file.stream())?, sink.get_writer()?);
    let fed = async {
        while let Some(piece) = next_piece(&source).await? {
            for start in (0..piece.length()).step_by(SLICE as usize) {
                JsFuture::from(writer.write_with_chunk(&piece.subarray(start, start + SLICE))).await?;
            }
        }
        // This waits until all has been read. Closing a cut-off stream would discard what is still queued.
        JsFuture::from(writer.write_with_chunk(&Uint8Array::new_with_length(0))).await.map(drop)
    };
    let fed = fed.await;
    let _ = JsFuture::from(writer.close()).await;
    fed
}

async fn drain(
    stream: ReadableStream,
    mut take: impl FnMut(Uint8Array) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let reader: ReadableStreamDefaultReader = stream.get_reader().unchecked_into();
    let mut taken = Ok(());
    while taken.is_ok()
        && let Ok(Some(piece)) = next_piece(&reader).await
    {
        taken = take(piece);
    }
    let _ = JsFuture::from(reader.cancel()).await;
    taken
}

/// A stream that unpacks the file, or that passes it on if it is not packed.
async fn unpacker(file: &Blob) -> Result<(WritableStream, ReadableStream), JsValue> {
    let start = JsFuture::from(file.slice_with_i32_and_i32(0, 2)?.array_buffer()).await?;
    if Uint8Array::new(&start).to_vec() == GZIP_MARK {
        DecompressionStream::new(CompressionFormat::Gzip).map(|gzip| (gzip.writable(), gzip.readable()))
    } else {
        TransformStream::new().map(|plain| (plain.writable(), plain.readable()))
    }
}

/// Hands the file's content to `take` piece by piece. A file that is cut off gives what it has.
async fn unpack(file: &Blob, take: impl FnMut(Uint8Array) -> Result<(), FileError>) -> Result<(), FileError> {
    let (sink, stream) = unpacker(file).await.map_err(|_| FileError::DamagedPacking)?;
    let (fed, taken) = futures::future::join(feed(file, sink), drain(stream, take)).await;
    taken.and(fed.map_err(|_| FileError::DamagedPacking))
}

/// The flag says that the file was cut off.
pub async fn read_support_file(file: &Blob) -> Result<(Header, Recording, bool), FileError> {
    // Only counting is ten times as fast as reading, so a file past the limit is refused in a moment.
    let mut size = 0;
    let count = |bytes: Uint8Array| {
        size += bytes.length() as usize;
        if size > MAX_UNPACKED { Err(FileError::TooLarge) } else { Ok(()) }
    };
    unpack(file, count).await?;
    let mut reader = Reader::default();
    unpack(file, |bytes| reader.push(&bytes.to_vec())).await?;
    reader.finish()
}
