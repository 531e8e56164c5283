// The connection to one broker, in a worker of its own. The page's security policy does not reach into a worker, so the
// page itself stays barred from other origins. This worker can only hand text to the page, and knows no serial port.
import mqtt from './mqtt.esm.js';
import { sealer } from './sealing.js';

/**
 * @typedef {{ topic: string, payload: string, retain: boolean }} Message
 *
 * @typedef {object} Settings
 * @property {string} broker
 * @property {string} user
 * @property {string} password
 * @property {string} [will] The topic that is to say "offline" once the connection is lost.
 * @property {string[]} filters What to subscribe to. With none, whatever arrives is dropped.
 * @property {number} most_bytes Of one message that arrives.
 * @property {number[]} [key] Every message is encrypted with it.
 */

const DELIVER_EVERY_MS = 100;
const MOST_A_SECOND = 20_000;
const MOST_BYTES_A_SECOND = 40_000_000;
const LONGEST_WAIT_MS = 15_000;
/** CONNACK's codes, in MQTT 3.1.1 and 5. */
const WRONG_PASSWORD = [4, 5, 134, 135];
const WRONG_VERSION = [1, 132];
/** What the broker keeps of an encrypted stream is of use only while it runs. */
const SEALED_EXPIRY_SECONDS = 3600;

/** @type {(news: string | object) => void} */
const tell = (news) => postMessage(news);
/** @type {(error: unknown) => number} */
const codeOf = (error) => Number(Reflect.get(Object(error), 'code'));

class Allowance {
  messages = 0;
  bytes = 0;

  /** @param {number} size Of one more message. */
  take(size) {
    const fits = this.messages < MOST_A_SECOND && this.bytes + size <= MOST_BYTES_A_SECOND;
    if (fits) [this.messages, this.bytes] = [this.messages + 1, this.bytes + size];
    return fits;
  }

  renew() {
    [this.messages, this.bytes] = [0, 0];
  }
}

/** @param {Settings} settings */
async function start({ broker, user, password, will, filters, most_bytes: mostBytes, key }) {
  const { seal, open } = await sealer(key);
  // The same on each attempt, so that the broker ends the old session, and sends its will, before the new one starts.
  const clientId = `meterscope-${crypto.getRandomValues(new Uint32Array(1))[0]}`;
  /** @type {import('mqtt').MqttClient} */
  let client;
  /** @type {4 | 5} */
  let protocolVersion = 5;
  let wait = 0;

  /** @type {Promise<Message | undefined>[]} */
  let arrived = [];
  let [refused, isPageBusy] = [0, false];
  // What waits for a busy page is held to one second's worth too.
  const [thisSecond, waiting] = [new Allowance(), new Allowance()];

  /** @type {import('./sealing.js').Room} */
  const hasRoom = (added, total) => total <= mostBytes && thisSecond.take(added) && waiting.take(added);

  /** @type {import('mqtt').OnMessageCallback} */
  function receive(topic, bytes, { retain }) {
    if (!hasRoom(bytes.length, bytes.length)) {
      refused++;
      return;
    }
    const opened = open(topic, new Uint8Array(bytes), hasRoom).then((payload) => ({
      topic,
      payload,
      retain,
    }));
    arrived.push(opened.catch(() => void refused++));
  }

  // The next batch waits until the page has taken this one, so that nothing piles up on the way.
  async function deliver() {
    if (isPageBusy || arrived.length + refused === 0) return;
    const batch = arrived;
    [arrived, isPageBusy] = [[], true];
    waiting.renew();
    const messages = (await Promise.all(batch)).filter(Boolean);
    tell({ Arrived: { messages, refused } });
    refused = 0;
  }

  function connect() {
    /** @type {string | object} */
    let trouble = 'Unreachable';
    client = mqtt.connect(broker, {
      clientId,
      protocolVersion,
      username: user || undefined,
      password: (user && password) || undefined,
      keepalive: 15,
      connectTimeout: 10_000,
      // The page's outbox decides what is sent again.
      reconnectPeriod: 0,
      will: will ? { topic: will, payload: 'offline', qos: 1, retain: true } : undefined,
      // Beyond twice the limit, the broker does not even send it.
      properties: { maximumPacketSize: 2 * mostBytes },
    });
    client.on('connect', () => {
      [trouble, wait] = ['Lost', 0];
      tell({ Contact: 'Online' });
      if (filters.length > 0)
        client.subscribe(filters, (error) => error && client.connected && tell({ Denied: filters[0] }));
    });
    if (filters.length > 0) client.on('message', receive);
    client.on('error', (error) => {
      if (WRONG_VERSION.includes(codeOf(error))) protocolVersion = 4;
      else if (WRONG_PASSWORD.includes(codeOf(error))) trouble = 'WrongPassword';
      else if (codeOf(error) > 0) trouble = { Refused: error.message };
    });
    client.once('close', () => {
      client.end(true);
      tell({ Contact: trouble });
      wait = trouble === 'WrongPassword' ? 4 * LONGEST_WAIT_MS : Math.min(2 * wait + 500, LONGEST_WAIT_MS);
      // Many sites must not all come back at the same moment.
      setTimeout(connect, wait * (0.5 + Math.random() / 2));
    });
  }

  /** @param {Message[]} batch */
  async function send(batch) {
    const own = client;
    const payloads = await Promise.all(batch.map(({ topic, payload }) => seal(topic, payload)));
    const properties = key && { messageExpiryInterval: SEALED_EXPIRY_SECONDS };
    /** @type {(message: Message, index: number) => Promise<unknown>} */
    const publish = ({ topic, retain }, index) =>
      own
        .publishAsync(topic, /** @type {any} */ (payloads[index]), { qos: 1, retain, properties })
        .catch((error) => codeOf(error) >= 128 && tell({ Denied: topic }));
    if (own.connected) await Promise.all(batch.map(publish));
    if (own.connected) tell('Acknowledged');
  }

  connect();
  setInterval(deliver, DELIVER_EVERY_MS);
  setInterval(() => thisSecond.renew(), 1000);
  addEventListener('message', ({ data }) => (data === 'Taken' ? (isPageBusy = false) : send(data.Send)));
}

addEventListener('message', ({ data }) => start(data.Start).catch(reportError), { once: true });
