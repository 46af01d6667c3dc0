import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Finger, pixelUnder, type Point } from '../../../renderer/touch.ts';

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

test('a finger skips the moves that pile up, but no press, last move or release', async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const sent: (number | null)[] = [];
  const finger = new Finger(async (point) => void sent.push(point && point.x));
  const at = (x: number): Point => ({ x, y: 0 });
  for (const start of [10, 20]) {
    finger.press(at(start));
    for (const step of [1, 2, 3]) finger.move(at(start + step));
    finger.release();
  }
  await vi.advanceTimersByTimeAsync(1);
  expect(sent, 'even the shortest tap is held').toEqual([10, 13]);
  await vi.runAllTimersAsync();
  expect(sent).toEqual([10, 13, null, 20, 23, null]);
});
