// Libraries that make a TextDecoder for another encoding as they load.
import { equal } from '../../../../support/harness.js';

export default function decoding(test) {
  require('rill-fetch/auto');

  test('h3-js loads, and finds a cell', () => {
    const { getResolution, isValidCell, latLngToCell, cellToLatLng } = require('h3-js');
    const cell = latLngToCell(48.8584, 2.2945, 9);
    equal([isValidCell(cell), getResolution(cell)], [true, 9]);
    equal(
      cellToLatLng(cell).map((degrees) => degrees.toFixed(1)),
      ['48.9', '2.3'],
    );
  });

  test('fast-png loads, and reads the Latin-1 text of an image', () => {
    const { decode, encode } = require('fast-png');
    const data = Uint8Array.of(1, 2, 3, 255);
    const image = decode(encode({ width: 1, height: 1, data, text: { Author: 'Zoë' } }));
    equal(image.text, { Author: 'Zoë' });
    equal(image.data, data);
  });
}
