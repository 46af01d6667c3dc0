<!-- Lies over a picture and turns the pointer, or the arrow keys and the space bar, into touches. -->
<script lang="ts">
  import { onDestroy } from 'svelte';
  import type { Machine } from '../machine.svelte.ts';
  import { nearestPixel, pixelUnder, type Point } from '../touch.ts';

  const ARROWS: Record<string, Point | undefined> = {
    ArrowLeft: { x: -1, y: 0 },
    ArrowRight: { x: 1, y: 0 },
    ArrowUp: { x: 0, y: -1 },
    ArrowDown: { x: 0, y: 1 },
  };
  const ARROW_PIXELS = 10;

  const { machine, width, height }: { machine: Machine; width: number; height: number } = $props();
  let surface: HTMLElement;
  let aim = $state.raw<Point | null>(null);
  let down = $state(false);
  const position = $derived(nearestPixel(aim ?? { x: width / 2, y: height / 2 }, { width, height }));

  function moveTo(point: Point): void {
    aim = point;
    if (down) machine.command('touch.press', position);
  }

  function press(): void {
    if (down || !machine.running) return;
    down = true;
    machine.command('touch.press', position);
  }

  function release(): void {
    if (down) machine.command('touch.release');
    down = false;
  }

  function follow({ isPrimary, clientX: x, clientY: y }: PointerEvent): void {
    if (isPrimary) moveTo(pixelUnder({ x, y }, surface.getBoundingClientRect(), { width, height }));
  }

  function pointerDown(event: PointerEvent): void {
    if (!event.isPrimary || event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    follow(event);
    press();
  }

  function keyDown(event: KeyboardEvent): void {
    const arrow = ARROWS[event.key];
    const step = event.shiftKey ? 1 : ARROW_PIXELS;
    if (arrow) moveTo({ x: position.x + arrow.x * step, y: position.y + arrow.y * step });
    else if (event.key === ' ' || event.key === 'Enter') press();
    else return;
    event.preventDefault();
  }

  onDestroy(release);
</script>

<!-- A press of the mouse leaves the keyboard where it was, which is usually the console. -->
<div
  role="button"
  tabindex="0"
  aria-label="Touch panel: the arrow keys aim and the space bar presses"
  aria-pressed={down}
  aria-disabled={!machine.running}
  bind:this={surface}
  onmousedown={(event) => event.preventDefault()}
  onpointerdown={pointerDown}
  onpointermove={follow}
  onlostpointercapture={release}
  onkeydown={keyDown}
  onkeyup={({ key }) => (key === ' ' || key === 'Enter') && release()}
  onblur={release}
>
  <span class:down style:left="{((position.x + 0.5) / width) * 100}%" style:top="{((position.y + 0.5) / height) * 100}%"
  ></span>
</div>

<style>
  div {
    position: absolute;
    inset: 0;
    cursor: crosshair;
    touch-action: none;
  }
  div[aria-disabled='true'] {
    cursor: not-allowed;
  }
  span {
    position: absolute;
    display: none;
    width: 22px;
    height: 22px;
    border: 2px solid var(--sun);
    border-radius: 50%;
    box-shadow: 0 0 0 1px #000a;
    translate: -50% -50%;
    pointer-events: none;
  }
  div:focus-visible span,
  .down {
    display: block;
  }
  .down {
    background: #ffb53d55;
  }
</style>
