<script lang="ts">
  import { OUTPUT_NAMES } from '../format.ts';
  import type { Machine } from '../machine.svelte.ts';

  const { machine }: { machine: Machine } = $props();
</script>

<section aria-labelledby="outputs-legend">
  <h2 id="outputs-legend" class="legend">Displays</h2>
  {#each ['hdmi', 'lcd'] as const as output (output)}
    {@const picture = machine.pictures[output]}
    <p>
      <span class="lamp" style:--lamp={picture && 'var(--good)'}></span>
      {OUTPUT_NAMES[output]}
      <span class="reading muted">{picture ? `${picture.width} × ${picture.height}` : 'no signal'}</span>
    </p>
  {/each}
  {#if machine.pictures[machine.touchOutput]}
    <p class="hint muted">Click or drag on the {OUTPUT_NAMES[machine.touchOutput]} picture to touch the panel.</p>
  {/if}
</section>

<style>
  p {
    display: flex;
    align-items: center;
    gap: 8px;
  }
  .reading {
    margin-left: auto;
  }
  .hint {
    font-size: 12px;
  }
</style>
