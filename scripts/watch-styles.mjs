// Runs in the page of a development build, and reloads it when a style sheet's source changes.

const LOOK_EVERY_MS = 500;

/** @type {(sheet: CSSStyleSheet | null) => string[]} */
const addressesOf = (sheet) =>
  sheet?.href
    ? [
        sheet.href,
        ...[...sheet.cssRules].flatMap((rule) =>
          rule instanceof CSSImportRule ? addressesOf(rule.styleSheet) : [],
        ),
      ]
    : [];

/** @type {Map<string, string>} */
const known = new Map();

/** @param {string} address */
async function hasChanged(address) {
  // This also renews the browser's copy, which the reloaded page then uses.
  const response = await fetch(address, { cache: 'reload' }).catch(() => undefined);
  if (!response?.ok) return false;
  const [before, text] = [known.get(address), await response.text()];
  known.set(address, text);
  return before !== undefined && before !== text;
}

async function look() {
  const changes = await Promise.all([...document.styleSheets].flatMap(addressesOf).map(hasChanged));
  if (changes.includes(true)) location.reload();
  else setTimeout(look, LOOK_EVERY_MS);
}

addEventListener('load', look);
