// Recordings in IndexedDB. The layout is in docs/formats.md.

/** @import { IDBPDatabase, IDBPTransaction } from 'idb' */
/**
 * @typedef {object} Listing Times are microseconds since 1970.
 * @property {number} id When the recording was started.
 * @property {number} began Later than `id` once its oldest part has been dropped.
 * @property {number} ended
 * @property {number} bytes
 * @property {boolean} demo
 * @property {string} meters
 * @property {string} link
 */

const VERSION = 1;
/** Recordings that have been dropped whole stay listed, so that the loss can be seen. */
const MOST_DROPPED_LISTED = 10;

/** @type {Promise<IDBPDatabase> | undefined} */
let opened;

function database() {
  /** @type {typeof import('idb')} */
  const { openDB } = Reflect.get(globalThis, 'idb');
  opened ??= openDB('meterscope', VERSION, {
    upgrade(db) {
      db.createObjectStore('recordings', { keyPath: 'id' });
      db.createObjectStore('chunks');
    },
    terminated: () => (opened = undefined),
  });
  return opened;
}

/** @type {(...start: number[]) => IDBKeyRange} */
const startingWith = (...start) => IDBKeyRange.bound(start, [...start, Infinity]);

/**
 * Drops whole blocks, oldest first, and the demo's before any real one.
 * @param {IDBPTransaction<unknown, string[], 'readwrite'>} transaction
 * @param {number} cap
 */
async function keepWithin(transaction, cap) {
  const [listings, chunks] = [transaction.objectStore('recordings'), transaction.objectStore('chunks')];
  /** @type {Listing[]} */
  const all = await listings.getAll();
  let total = all.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const listing of all.sort((a, b) => Number(b.demo) - Number(a.demo))) {
    while (total > cap && listing.bytes > 0) {
      const oldestBlock = async () =>
        /** @type {number[] | undefined} */ (await chunks.getKey(startingWith(listing.id)))?.[1];
      const range = startingWith(listing.id, (await oldestBlock()) ?? 0);
      const dropped = (await chunks.getAll(range)).join('').length;
      await chunks.delete(range);
      const next = await oldestBlock();
      const freed = next === undefined ? listing.bytes : dropped;
      await listings.put(
        Object.assign(listing, { began: next ?? listing.ended, bytes: listing.bytes - freed }),
      );
      total -= freed;
    }
  }
  const gone = all.filter(({ bytes }) => bytes <= 0);
  await Promise.all(gone.slice(0, -MOST_DROPPED_LISTED).map(({ id }) => listings.delete(id)));
}

/** @type {(listing: Listing, block: number, text: string, cap: number) => Promise<void>} */
export async function appendChunk(listing, block, text, cap) {
  const transaction = (await database()).transaction(['recordings', 'chunks'], 'readwrite');
  const write = async () => {
    const listings = transaction.objectStore('recordings');
    const { began, bytes } = (await listings.get(listing.id)) ?? listing;
    await listings.put({ ...listing, began, bytes: bytes + text.length });
    await transaction.objectStore('chunks').put(text, [listing.id, block, listing.ended]);
    await keepWithin(transaction, cap);
  };
  await Promise.all([write(), transaction.done]);
}

/** @type {() => Promise<Listing[]>} */
export const listRecordings = async () => (await database()).getAll('recordings');

/**
 * The text of some chunks, and the key to go on after. The text is empty at the end.
 * @type {(id: number, block: number, at: number) => Promise<[string, number, number]>}
 */
export async function readChunks(id, block, at) {
  const range = IDBKeyRange.bound([id, block, at], [id, Infinity], true);
  const { store } = (await database()).transaction('chunks');
  const [texts, keys] = await Promise.all([store.getAll(range, 200), store.getAllKeys(range, 200)]);
  const last = /** @type {number[]} */ (keys.at(-1) ?? [id, block, at]);
  return [texts.join(''), last[1], last[2]];
}

/** @type {(id: number) => Promise<void>} */
export async function deleteRecording(id) {
  const transaction = (await database()).transaction(['recordings', 'chunks'], 'readwrite');
  const [listings, chunks] = [transaction.objectStore('recordings'), transaction.objectStore('chunks')];
  await Promise.all([listings.delete(id), chunks.delete(startingWith(id)), transaction.done]);
}
