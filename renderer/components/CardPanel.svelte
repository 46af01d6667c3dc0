<script lang="ts">
  import type { CardSlot } from '../card-slot.svelte.ts';
  import { fileName } from '../format.ts';
  import type { Machine } from '../machine.svelte.ts';
  import Icon from './Icon.svelte';

  const WRITES = { kept: 'Writes are kept', discarded: 'Writes are discarded', refused: 'Write-protected' };

  const { machine, card }: { machine: Machine; card: CardSlot } = $props();
  const status = $derived(machine.status);
</script>

<section aria-labelledby="card-legend">
  <h2 id="card-legend" class="legend">SD card</h2>
  <div class="card" class:empty={!status?.image}>
    <Icon name="card" size={30} />
    <div>
      {#if status?.image && status.writes}
        <p class="name">{status.demo ? 'Demo card' : fileName(status.image)}</p>
        <p class="muted">{WRITES[status.writes]}</p>
      {:else}
        <p class="name">Empty slot</p>
        <p class="muted">Drop an image here</p>
      {/if}
    </div>
  </div>
  {#if status?.image && !status.demo}
    {#if status.image === card.copyPath}
      <p class="copy">This is a copy: the file that you dropped is never changed. The copy is at</p>
    {/if}
    <p class="path reading muted">{status.image}</p>
  {/if}
  <div class="actions">
    <button class="choose" disabled={!machine.ready} onclick={() => card.choose()}>
      <Icon name="folder" />Choose image…
    </button>
    <button disabled={!machine.ready} onclick={() => card.boot()}>Demo card</button>
    <button disabled={!machine.ready || !status?.image} onclick={() => card.eject()}><Icon name="eject" />Eject</button>
  </div>
</section>

<style>
  .card {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 10px 8px;
    border: 1px solid var(--line);
    border-radius: 8px;
    background: var(--raised);
    color: var(--accent);
  }
  .empty {
    border-style: dashed;
    background: none;
    color: var(--muted);
  }
  .name {
    color: var(--text);
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  .copy {
    font-size: 12px;
  }
  .path {
    font-size: 11px;
    overflow-wrap: anywhere;
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
  }
  button {
    flex: 1;
  }
  .choose {
    flex-basis: 100%;
  }
</style>
