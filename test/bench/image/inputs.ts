/** Inputs with the texture of real ones, the same on every host. */

/** Gives whole numbers below `limit`, by a xorshift generator. */
export function seededRandom(seed: number): (limit: number) => number {
  let state = seed;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % limit;
  };
}

/** Lines of made-up words, a few of them common and most of them rare. It compresses about as English does. */
export function prose(bytes: number): Buffer {
  const random = seededRandom(1);
  const letters = 'etaoinshrdlcumwfgypbvkjxqz';
  const letter = () => letters[random(1 + random(letters.length))];
  const rankBits = 14;
  const words = Array.from({ length: 1 << rankBits }, (_, rank) =>
    Array.from({ length: 2 + random(rank < 64 ? 3 : 8) }, letter).join(''),
  );
  const word = () => words[random(8 << random(rankBits - 2))];
  const text = Buffer.alloc(bytes);
  for (let end = 0; end < bytes;) end += text.write(`${Array.from({ length: 6 + random(10) }, word).join(' ')}\n`, end);
  return text;
}

/** A PPM picture with gradients, hard edges and grain. */
export function photograph(width: number, height: number): Buffer {
  const random = seededRandom(2);
  const ramp = (position: number) => Math.abs((position & 255) - 128);
  const pixels = Buffer.alloc(3 * width * height);
  for (let y = 0, offset = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const ring = ((x * x + 2 * y * y) >> 15) % 3;
      const light = 40 * ring + random(4 + 12 * ring);
      pixels[offset++] = light + ramp(x >> 2);
      pixels[offset++] = light + ramp((x + y) >> 3);
      pixels[offset++] = light + ramp(y >> 1);
    }
  }
  return Buffer.concat([Buffer.from(`P6\n${width} ${height}\n255\n`), pixels]);
}

/** Notes over hiss, as signed 16-bit stereo samples. */
export function sound(rate: number, seconds: number): Buffer {
  const random = seededRandom(3);
  const samples = Buffer.alloc(4 * rate * seconds);
  for (let index = 0, period = 0; index < samples.length / 2; index++) {
    if (index % rate === 0) period = 100 + random(700);
    const triangle = Math.abs((index % period) / period - 0.5) - 0.25;
    samples.writeInt16LE(Math.round(30_000 * triangle) + random(1000) - 500, 2 * index);
  }
  return samples;
}
