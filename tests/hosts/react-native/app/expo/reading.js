// Ways of reading that the Expo app's suites share.

/** Expo's own fetch may begin with an empty chunk. */
export async function firstBytes(reader) {
  const { value } = await reader.read();
  return value.length > 0 ? value : firstBytes(reader);
}

export function readWithFileReader(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(new Uint8Array(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}

/** The parts of a form that `/echo` describes, each as `{ name, filename, type, hex }`. */
export function partsOf({ hex, headers }) {
  const toHex = (text) =>
    Array.from(text, (character) => character.charCodeAt(0).toString(16).padStart(2, '0')).join('');
  const body = hex.replace(/../g, (pair) => String.fromCharCode(parseInt(pair, 16)));
  const boundary = /boundary=(.+)/.exec(headers['content-type'])[1];
  return body
    .split(`--${boundary}`)
    .slice(1, -1)
    .map((part) => {
      const end = part.indexOf('\r\n\r\n');
      const field = (pattern) => pattern.exec(part.slice(0, end))?.[1];
      return {
        name: field(/ name="(.*?)"/),
        filename: field(/ filename="(.*?)"/),
        type: field(/content-type: (.*)/i),
        hex: toHex(part.slice(end + 4, -2)),
      };
    });
}
