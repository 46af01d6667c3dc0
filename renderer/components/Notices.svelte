<script lang="ts">
  import type { CardSlot } from '../card-slot.svelte.ts';
  import { formatBytes } from '../format.ts';
  import type { Machine } from '../machine.svelte.ts';

  const { machine, card }: { machine: Machine; card: CardSlot } = $props();
</script>

{#if machine.lost}
  <div class="bad">
    <p role="alert">The connection to Sunboard was lost. Reconnect if it is still running; if not, start it again.</p>
    <button onclick={() => location.reload()}>Reconnect</button>
  </div>
{/if}
{#if machine.error}
  <div class="bad">
    <p class="message" role="alert">{machine.error}</p>
    <button onclick={() => (machine.error = null)}>Dismiss</button>
  </div>
{/if}
{#if card.copying}
  {@const { name, sent, size, cancel } = card.copying}
  <div>
    <p>Making a copy of {name}, since a browser cannot hand over the file itself.</p>
    <span class="reading muted">{formatBytes(sent)} of {formatBytes(size)}</span>
    <progress aria-label="Copied" value={sent} max={size}></progress>
    <button onclick={cancel}>Cancel</button>
  </div>
{/if}

<style>
  div {
    display: flex;
    align-items: center;
    gap: 12px;
    padding: 6px 14px;
    border-bottom: 1px solid var(--line);
    background: var(--raised);
  }
  .bad {
    background: var(--bad-wash);
    color: var(--bad);
  }
  p {
    flex: 1;
    overflow-wrap: anywhere;
  }
  progress {
    accent-color: var(--sun);
  }
  button {
    height: 26px;
  }
</style>
