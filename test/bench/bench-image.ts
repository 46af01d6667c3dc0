/** The benchmark's Linux guest. Run this file with tsx to build it and print the image's path. */
import { fileURLToPath } from 'node:url';
import { debianImage, type DebianImage } from '../guest/debian-image.ts';
import { BENCH_EXTRAS } from './image/extras.ts';

export const benchImage = (): Promise<DebianImage> => debianImage(BENCH_EXTRAS);

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log((await benchImage()).image);
