// A message's text as bytes and back: plain, or packed and then encrypted with AES-GCM.

const IV_BYTES = 12;
const PACKING = 'deflate-raw';
const [encoder, decoder] = [new TextEncoder(), new TextDecoder('utf-8', { fatal: true })];

/**
 * @typedef {(added: number, total: number) => boolean} Room Whether a message may grow by so many bytes as it is unpacked.
 *
 * @typedef {object} Sealer An empty message stays empty, as that is how a retained one is taken back.
 * @property {(topic: string, text: string) => Promise<string | Uint8Array>} seal
 * @property {(topic: string, bytes: Uint8Array<ArrayBuffer>, hasRoom: Room) => Promise<string>} open Fails on what was not sealed for this topic.
 */

/** @type {(bytes: BufferSource) => ReadableStream<BufferSource>} */
const streamOf = (bytes) =>
  new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });

/** @type {(text: string) => Promise<ArrayBuffer>} */
const packed = (text) =>
  new Response(streamOf(encoder.encode(text)).pipeThrough(new CompressionStream(PACKING))).arrayBuffer();

/** @type {(bytes: ArrayBuffer, hasRoom: Room) => Promise<string>} */
async function unpacked(bytes, hasRoom) {
  const reader = streamOf(bytes).pipeThrough(new DecompressionStream(PACKING)).getReader();
  const own = new TextDecoder('utf-8', { fatal: true });
  for (let [text, total] = ['', 0]; ;) {
    const { done, value } = await reader.read();
    if (done) return text + own.decode();
    total += value.length;
    if (!hasRoom(value.length, total)) {
      await reader.cancel();
      throw new RangeError('It unpacks to too much.');
    }
    text += own.decode(value, { stream: true });
  }
}

/** @type {(bytes?: number[]) => Promise<Sealer>} */
export async function sealer(bytes) {
  if (!bytes) return { seal: async (_, text) => text, open: async (_, bytes) => decoder.decode(bytes) };
  const key = await crypto.subtle.importKey('raw', new Uint8Array(bytes), 'AES-GCM', false, [
    'encrypt',
    'decrypt',
  ]);
  /** @type {(topic: string, iv: Uint8Array<ArrayBuffer>) => AesGcmParams} */
  const method = (topic, iv) => ({ name: 'AES-GCM', iv, additionalData: encoder.encode(topic) });
  return {
    async seal(topic, text) {
      if (!text) return '';
      const iv = crypto.getRandomValues(new Uint8Array(IV_BYTES));
      const secret = new Uint8Array(await crypto.subtle.encrypt(method(topic, iv), key, await packed(text)));
      const sealed = new Uint8Array(IV_BYTES + secret.length);
      sealed.set(iv);
      sealed.set(secret, IV_BYTES);
      return sealed;
    },
    async open(topic, bytes, hasRoom) {
      if (bytes.length === 0) return '';
      const [iv, secret] = [bytes.subarray(0, IV_BYTES), bytes.subarray(IV_BYTES)];
      return unpacked(await crypto.subtle.decrypt(method(topic, iv), key, secret), hasRoom);
    },
  };
}
