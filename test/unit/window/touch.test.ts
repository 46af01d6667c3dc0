import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pixelUnder } from '../../../renderer/touch.ts';

const PANEL = { width: 800, height: 480 };

test('the middle of each drawn pixel maps back to it, wherever and however large the picture is', () => {
  const length = fc.double({ min: 20, max: 5000, noNaN: true });
  const boxes = fc.record({ x: length, y: length, width: length, height: length });
  const pixels = fc.record({ x: fc.nat(PANEL.width - 1), y: fc.nat(PANEL.height - 1) });
  const property = fc.property(boxes, pixels, (box, pixel) => {
    const x = box.x + ((pixel.x + 0.5) / PANEL.width) * box.width;
    const y = box.y + ((pixel.y + 0.5) / PANEL.height) * box.height;
    expect(pixelUnder({ x, y }, box, PANEL)).toEqual(pixel);
  });
  fc.assert(property, { seed: 20 });
});
