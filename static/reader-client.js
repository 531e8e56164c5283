// Asks the spreadsheet reader's worker one thing at a time.

const PATIENCE_MS = 30_000;

export class ReaderClient {
  #worker;
  /** @type {Promise<unknown>} */
  #latest;

  /**
   * @param {string} url
   * @param {Uint8Array} bytes The file.
   */
  constructor(url, bytes) {
    this.#worker = new Worker(url, { type: 'module' });
    // Its first message says that it has loaded.
    this.#latest = this.#nextMessage().then(() => this.#worker.postMessage(bytes));
  }

  #nextMessage() {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error('no answer in time')), PATIENCE_MS);
      this.#worker.onmessage = ({ data }) => (clearTimeout(timer), resolve(data));
      this.#worker.onerror = (event) => (
        clearTimeout(timer),
        event.preventDefault(),
        reject(new Error(event.message))
      );
    });
  }

  /** @param {string} message */
  ask(message) {
    this.#latest = this.#latest.then(() => (this.#worker.postMessage(message), this.#nextMessage()));
    return this.#latest;
  }

  close() {
    this.#worker.terminate();
  }
}
