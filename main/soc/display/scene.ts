/** A backend's settings, reduced to what composing a picture needs. */

export type Layer = {
  x: number;
  y: number;
  width: number;
  height: number;
  /** Physical, in bytes. */
  address: number;
  stride: number;
  /** LAY_FBFMT, LAY_FBPS and LAY_BRSWAPEN (manual 5.4.4.13). */
  format: number;
  sequence: number;
  swapRedBlue: boolean;
};

export type Scene = {
  width: number;
  height: number;
  /** 0xRRGGBB. */
  background: number;
  /** Lowest first. */
  layers: Layer[];
};

export function plainScene(width: number, height: number, background: number): Scene {
  return { width, height, background, layers: [] };
}
