// Reads the page through its public attributes, and compares it with what the meters hold.

/** @import { BrowserContext, Page } from '@playwright/test' */
/** @import { Description } from './line.mjs' */
/** @typedef {{ meter: string, register: string, value: string, unit: string, quality: string }} Shown */

/** @type {Record<string, number>} */
const PREFIX_DIGITS = { k: 3, M: 6 };

/**
 * One spelling for each quantity, without floats: ("0.0048", "kA") and ("4.80", "A") both give "4.8 A".
 * @type {(reading: { value: string | null, unit: string }) => string}
 */
export function exact({ value, unit }) {
  const parts = value?.match(/^(-?)(\d+)(?:\.(\d+))?$/);
  if (!parts) return value ? `malformed "${value}"` : 'no value';
  const [, sign, whole, fraction = ''] = parts;
  const shift = PREFIX_DIGITS[unit[0]] ?? 0;
  const digits = fraction.padEnd(shift, '0');
  const rest = digits.slice(shift).replace(/0+$/, '');
  const number = `${sign}${BigInt(whole + digits.slice(0, shift))}${rest && `.${rest}`}`;
  return `${number} ${unit.slice(shift ? 1 : 0)}`.trim();
}

/**
 * Gives each page of the context the two functions that the helpers below call. Every value that is ever
 * marked good is kept, however briefly it was there.
 * @param {BrowserContext} context
 */
export function observeReadings(context) {
  return context.addInitScript(() => {
    const READING = '[data-register]';
    /** @param {Element} element */
    const describe = (element) => ({
      meter: element.closest('[data-meter]')?.getAttribute('data-meter'),
      register: element.getAttribute('data-register'),
      value: element.getAttribute('value'),
      unit: element.getAttribute('data-unit'),
      quality: element.getAttribute('data-quality'),
    });
    const good = new Set();
    /** @param {Element} element */
    const keep = (element) => {
      if (element.matches(`[data-meter] ${READING}[data-quality=good]`)) {
        good.add(JSON.stringify(describe(element)));
      }
    };
    new MutationObserver((changes) => {
      for (const { type, target, addedNodes } of changes) {
        for (const node of type === 'attributes' ? [target] : addedNodes) {
          if (node instanceof Element) [node, ...node.querySelectorAll(READING)].forEach(keep);
        }
      }
    }).observe(document, {
      subtree: true,
      childList: true,
      attributeFilter: ['value', 'data-register', 'data-unit', 'data-quality'],
    });
    Object.assign(window, {
      readingsNow: () => [...document.querySelectorAll(READING)].map(describe),
      readingsEverGood: () => [...good].map((text) => JSON.parse(text)),
    });
  });
}

/** @type {(page: Page, call: string, unit: number) => Promise<Shown[]>} */
async function ofMeter(page, call, unit) {
  /** @type {Shown[]} */
  const readings = JSON.parse(await page.evaluate(`JSON.stringify(${call}())`));
  return readings.filter(({ meter }) => meter === String(unit));
}

/** @type {(page: Page, unit: number) => Promise<Shown[]>} */
export const shownReadings = (page, unit) => ofMeter(page, 'readingsNow', unit);

/**
 * How the page differs from a meter, a line for each register. Empty when it shows all of them, and no other.
 * @type {(page: Page, unit: number, meter: Description) => Promise<string[]>}
 */
export async function differences(page, unit, { readings }) {
  const shown = await shownReadings(page, unit);
  const present = new Set(shown.map(({ register }) => register));
  const missing = Object.entries(readings)
    .filter(([register, { optional }]) => !optional && !present.has(register))
    .map(([register, reading]) => `${label(register)} is missing: expected ${exact(reading)}`);
  const unlike = shown.flatMap((reading) => {
    const expected = readings[reading.register];
    const found = `${exact(reading)} (${reading.quality})`;
    const due = expected && `${exact(expected)} (${expected.value === null ? 'unavailable' : 'good'})`;
    return found === due
      ? []
      : [`${label(reading.register)} shows ${found}: expected ${due ?? 'no such register'}`];
  });
  return [...missing, ...unlike];
}

/**
 * The values that the page has ever called good, and that the meter held in none of these states.
 * @type {(page: Page, unit: number, ...states: Description[]) => Promise<string[]>}
 */
export async function wrongValues(page, unit, ...states) {
  /** @param {Shown} shown */
  const wasHeld = (shown) =>
    states.some(({ readings: { [shown.register]: held } }) => held?.value && exact(held) === exact(shown));
  const everGood = await ofMeter(page, 'readingsEverGood', unit);
  return everGood
    .filter((shown) => !wasHeld(shown))
    .map((shown) => `${label(shown.register)} was ${exact(shown)}`);
}

/** @param {string} register */
const label = (register) => `${register} (0x${Number(register).toString(16)})`;
