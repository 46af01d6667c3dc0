<script lang="ts">
  import logo from '../logo.svg';
  import type { Machine } from '../machine.svelte.ts';
  import Icon from './Icon.svelte';

  const { machine }: { machine: Machine } = $props();
  const powered = $derived(machine.ready && machine.status?.state !== 'off');
  const paused = $derived(machine.status?.state === 'paused');
</script>

<header>
  <img src={logo} alt="" width="26" height="26" />
  <h1>Sunboard</h1>
  <span class="board muted">{machine.status?.board}</span>
  <div role="group" aria-label="Machine">
    <button disabled={!powered} onclick={() => machine.togglePause()}>
      <Icon name={paused ? 'resume' : 'pause'} />{paused ? 'Resume' : 'Pause'}
    </button>
    <button disabled={!powered} onclick={() => machine.command('machine.reset')}><Icon name="reset" />Reset</button>
    <button class:powered disabled={!machine.ready} onclick={() => machine.togglePower()}>
      <Icon name="power" />{powered ? 'Power off' : 'Power on'}
    </button>
  </div>
</header>

<style>
  header {
    display: flex;
    align-items: center;
    gap: 9px;
    padding: 8px 14px;
    border-bottom: 1px solid var(--line);
  }
  h1 {
    font-size: 15px;
    font-weight: 600;
  }
  .board {
    flex: 1;
    overflow: hidden;
    margin-left: 4px;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  div {
    display: flex;
    gap: 6px;
  }
  /* As wide as the longest label, so that nothing moves when one changes. */
  button {
    min-width: 108px;
  }
  .powered :global(svg) {
    color: var(--good);
  }
</style>
