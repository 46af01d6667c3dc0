import type { DmaPort } from '../../core/bus.ts';
import type { Frame } from '../../core/links.ts';
import { bytesPerPixel, framePixel, rowDecoder } from './pixel-formats.ts';
import type { Layer, Scene } from './scene.ts';

const BLACK = framePixel(0);

function covers({ x, y, width, height }: Layer, right: number, bottom: number): boolean {
  return x <= 0 && y <= 0 && x + width >= right && y + height >= bottom;
}

/** Paints scenes into a buffer that it reuses. */
export class Compositor {
  readonly #memory: DmaPort;
  #pixels = new Int32Array(0);

  constructor(memory: DmaPort) {
    this.#memory = memory;
  }

  /** The scene lies in the top left corner of a frame of the given size. */
  compose(scene: Scene, width: number, height: number): Frame {
    if (this.#pixels.length !== width * height) this.#pixels = new Int32Array(width * height);
    const right = Math.min(scene.width, width);
    const bottom = Math.min(scene.height, height);
    if (right < width || bottom < height) this.#pixels.fill(BLACK);
    const background = framePixel(scene.background);
    if (!scene.layers.some((layer) => covers(layer, right, bottom))) {
      for (let y = 0; y < bottom; y++) this.#pixels.fill(background, y * width, y * width + right);
    }
    for (const layer of scene.layers) this.#paint(layer, width, right, bottom);
    return { width, height, pixels: new Uint8Array(this.#pixels.buffer) };
  }

  #paint(layer: Layer, frameWidth: number, sceneRight: number, sceneBottom: number): void {
    const left = Math.max(layer.x, 0);
    const right = Math.min(layer.x + layer.width, sceneRight);
    const bottom = Math.min(layer.y + layer.height, sceneBottom);
    const size = bytesPerPixel(layer.format);
    if (size === undefined || right <= left) return;
    const decode = rowDecoder(layer);
    const rowBytes = Math.ceil(((right - layer.x) * size) / 4) * 4;
    const outsideRam = new Uint8Array(rowBytes);
    for (let y = Math.max(layer.y, 0); y < bottom; y++) {
      const row = this.#memory.view((layer.address + (y - layer.y) * layer.stride) >>> 0, rowBytes) ?? outsideRam;
      const into = this.#pixels.subarray(y * frameWidth + left, y * frameWidth + right);
      decode(new DataView(row.buffer, row.byteOffset, rowBytes), left - layer.x, into);
    }
  }
}
