<!-- Each output that has a signal, side by side and as large as fits; or one dark screen that says why it is dark. -->
<script lang="ts">
  import type { CardSlot } from '../card-slot.svelte.ts';
  import { explainDarkness } from '../darkness.ts';
  import type { Machine } from '../machine.svelte.ts';
  import Screen from './Screen.svelte';

  const { machine, card }: { machine: Machine; card: CardSlot } = $props();
  const pictures = $derived([machine.pictures.hdmi, machine.pictures.lcd].filter((picture) => picture !== undefined));
  const aspect = $derived(pictures.reduce((sum, { width, height }) => sum + width / height, 0) || 16 / 9);
</script>

<section aria-label="Screen">
  <div class="row" style:--aspect={aspect} style:--gaps={Math.max(pictures.length - 1, 0)}>
    {#each pictures as picture (picture.output)}
      <Screen {machine} {picture} captioned={pictures.length > 1} />
    {:else}
      {@const { title, detail, remedy } = explainDarkness(machine.status, machine.lost)}
      <div class="dark">
        <h2>{title}</h2>
        <p class="message">{detail}</p>
        {#if remedy === 'choose'}
          <button class="primary" onclick={() => card.choose()}>Choose image…</button>
        {:else if remedy === 'power'}
          <button class="primary" onclick={() => machine.togglePower()}>Power on</button>
        {/if}
      </div>
    {/each}
  </div>
  {#if pictures.length > 0 && !machine.running}
    <p class="frozen legend">{machine.lost ? 'Last picture' : 'Paused'}</p>
  {/if}
</section>

<style>
  section {
    position: relative;
    display: grid;
    place-content: center;
    padding: 16px;
    background: var(--well);
    container-type: size;
  }
  .row {
    display: flex;
    gap: 16px;
    height: min(100cqh, (100cqw - var(--gaps) * 16px) / var(--aspect));
  }
  .row > :global(*) {
    box-shadow:
      0 0 0 1px var(--line),
      0 4px 14px #0004;
  }
  .dark {
    display: flex;
    flex-direction: column;
    align-items: center;
    justify-content: safe center;
    gap: 8px;
    width: min(100cqw, max(100cqh * var(--aspect), 360px));
    padding: 8px 24px;
    overflow: auto;
    background: #060708;
    color: #a3a7b0;
    text-align: center;
    overflow-wrap: anywhere;
  }
  h2 {
    color: #e4e4e2;
    font-size: 18px;
    font-weight: 500;
  }
  button {
    margin-top: 8px;
  }
  .frozen {
    position: absolute;
    top: 6px;
    left: 50%;
    padding: 3px 10px;
    border-radius: 10px;
    background: var(--sun);
    color: #2a1a00;
    translate: -50%;
    pointer-events: none;
  }
</style>
