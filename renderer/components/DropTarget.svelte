<!-- Makes the whole window take dropped files. -->
<script lang="ts">
  import Icon from './Icon.svelte';

  const { ondrop }: { ondrop: (files: File[]) => void } = $props();
  /** How many nested elements the drag has entered and not left. */
  let depth = $state(0);

  function count(event: DragEvent, change: number): void {
    if (event.dataTransfer?.types.includes('Files')) depth = Math.max(depth + change, 0);
  }

  function drop(event: DragEvent): void {
    // Otherwise the browser would leave the page for whatever was dropped.
    event.preventDefault();
    depth = 0;
    if (event.dataTransfer?.files.length) ondrop([...event.dataTransfer.files]);
  }
</script>

<svelte:window
  ondragenter={(event) => count(event, 1)}
  ondragleave={(event) => count(event, -1)}
  ondragover={(event) => event.preventDefault()}
  ondrop={drop}
/>

{#if depth > 0}
  <div><Icon name="card" size={56} />Drop an SD card image to boot it</div>
{/if}

<style>
  div {
    position: fixed;
    inset: 0;
    z-index: 20;
    display: grid;
    place-content: center;
    justify-items: center;
    gap: 14px;
    outline: 2px dashed var(--accent);
    outline-offset: -14px;
    background: color-mix(in srgb, var(--panel) 92%, transparent);
    color: var(--accent);
    font-size: 18px;
    pointer-events: none;
  }
</style>
