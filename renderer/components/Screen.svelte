<script lang="ts">
  import { OUTPUT_NAMES } from '../format.ts';
  import type { Machine, Picture } from '../machine.svelte.ts';
  import TouchPanel from './TouchPanel.svelte';

  const { machine, picture, captioned }: { machine: Machine; picture: Picture; captioned: boolean } = $props();
  let canvas: HTMLCanvasElement;
  let shownWidth = $state(0);

  $effect(() => {
    const { width, height, pixels } = picture;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const data = new Uint8ClampedArray(pixels.buffer as ArrayBuffer, pixels.byteOffset, pixels.length);
    canvas.getContext('2d', { alpha: false })?.putImageData(new ImageData(data, width, height), 0, 0);
  });
</script>

<figure
  aria-label="{OUTPUT_NAMES[picture.output]} picture"
  style:aspect-ratio="{picture.width} / {picture.height}"
  bind:clientWidth={shownWidth}
>
  <canvas bind:this={canvas} class:enlarged={shownWidth * devicePixelRatio >= 2 * picture.width}></canvas>
  {#if picture.output === machine.touchOutput}
    <TouchPanel {machine} width={picture.width} height={picture.height} />
  {/if}
  {#if captioned}<figcaption class="legend">{OUTPUT_NAMES[picture.output]}</figcaption>{/if}
</figure>

<style>
  figure {
    position: relative;
    flex: none;
    height: 100%;
  }
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }
  figcaption {
    position: absolute;
    bottom: 100%;
  }
  .enlarged {
    image-rendering: pixelated;
  }
</style>
