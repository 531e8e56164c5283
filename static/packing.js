// gzip through the browser's own streams, which are fast and cost no download.

/** Small, so that a file that unpacks without end is stopped early. */
const SLICE = 1 << 16;

/** @type {(parts: BlobPart[]) => Promise<Blob>} */
export const pack = (parts) =>
  new Response(new Blob(parts).stream().pipeThrough(new CompressionStream('gzip'))).blob();

/**
 * Hands a file's content to `take` piece by piece, unpacked if it is packed, until `take` gives false.
 * @param {Blob} file
 * @param {(bytes: Uint8Array) => boolean} take
 * @returns {Promise<boolean>} False if the packing is damaged. A file that is only cut off gives what it has.
 */
export async function unpack(file, take) {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const stream = first === 0x1f && second === 0x8b ? new DecompressionStream('gzip') : new TransformStream();
  const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
  let wanted = true;
  const drain = async () => {
    for (let piece; wanted && !(piece = await reader.read()).done;) wanted = take(piece.value);
    await reader.cancel();
  };
  const drained = drain().catch(() => undefined);
  try {
    const source = file.stream().getReader();
    for (let piece; wanted && !(piece = await source.read()).done;) {
      for (let at = 0; wanted && at < piece.value.length; at += SLICE)
        await writer.write(piece.value.subarray(at, at + SLICE));
    }
    // This waits until all has been read. Closing a cut-off stream would discard what is still queued.
    await writer.write(new Uint8Array());
  } catch {
    return !wanted;
  }
  await writer.close().catch(() => undefined);
  await drained;
  return true;
}
