<!-- Two panes, one above the other, with a divider that the pointer or the arrow keys move. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  const LEAST = 15;
  const MOST = 85;
  const KEY_STEPS: Record<string, number | undefined> = { ArrowUp: -5, ArrowDown: 5 };

  const { label, top, bottom }: { label: string; top: Snippet; bottom: Snippet } = $props();
  let percent = $state(64);
  let panes: HTMLElement;
  let divider: HTMLElement;

  function moveTo(wanted: number): void {
    percent = Math.min(Math.max(wanted, LEAST), MOST);
  }

  function drag({ pointerId, clientY }: PointerEvent): void {
    const { y, height } = panes.getBoundingClientRect();
    if (divider.hasPointerCapture(pointerId)) moveTo(((clientY - y) / height) * 100);
  }
</script>

<div class="panes" bind:this={panes} style:grid-template-rows="{percent}% 1px minmax(0, 1fr)">
  {@render top()}
  <div
    class="divider"
    role="slider"
    tabindex="0"
    aria-label={label}
    aria-orientation="vertical"
    aria-valuemin={LEAST}
    aria-valuemax={MOST}
    aria-valuenow={Math.round(percent)}
    bind:this={divider}
    onpointerdown={({ pointerId }) => divider.setPointerCapture(pointerId)}
    onpointermove={drag}
    onkeydown={({ key }) => moveTo(percent + (KEY_STEPS[key] ?? 0))}
  ></div>
  {@render bottom()}
</div>

<style>
  .panes {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    height: 100%;
  }
  .divider {
    position: relative;
    z-index: 1;
    background: var(--line);
    cursor: row-resize;
    touch-action: none;
    user-select: none;
  }
  .divider::after {
    position: absolute;
    inset: -4px 0;
    content: '';
  }
  .divider:hover {
    background: var(--accent);
  }
</style>
