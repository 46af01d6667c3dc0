export interface Point {
  readonly x: number;
  readonly y: number;
}

interface Size {
  readonly width: number;
  readonly height: number;
}

/** The pixel of the panel that is nearest to a point, which may lie outside it. */
export function nearestPixel({ x, y }: Point, panel: Size): Point {
  const clamp = (value: number, size: number): number => Math.min(Math.max(Math.floor(value), 0), size - 1);
  return { x: clamp(x, panel.width), y: clamp(y, panel.height) };
}

/** The pixel under a point of the page, when the panel is drawn to fill `box`. */
export function pixelUnder(point: Point, box: Point & Size, panel: Size): Point {
  const x = ((point.x - box.x) * panel.width) / box.width;
  const y = ((point.y - box.y) * panel.height) / box.height;
  return nearestPixel({ x, y }, panel);
}
