<script lang="ts">
  import type { Terminal } from '@xterm/xterm';
  import { onMount } from 'svelte';
  import type { Machine } from '../machine.svelte.ts';
  import { openTerminal } from '../terminal.ts';

  const { machine }: { machine: Machine } = $props();
  let element: HTMLElement;
  let terminal: Terminal;
  let size = $state('');

  onMount(() => {
    terminal = openTerminal(element, machine, 0);
    const showSize = (): string => (size = `${terminal.cols} × ${terminal.rows}`);
    showSize();
    terminal.onResize(showSize);
    terminal.focus();
  });
</script>

<section aria-labelledby="console-legend">
  <header>
    <h2 id="console-legend" class="legend">Console · UART0</h2>
    <span class="hint muted">Shift+Tab leaves the console</span>
    <span class="reading muted" title="Columns and rows">{size}</span>
    <button onclick={() => terminal.clear()}>Clear</button>
  </header>
  <div class="terminal-box" bind:this={element}></div>
</section>

<style>
  section {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    background: var(--console);
  }
  header {
    display: flex;
    align-items: center;
    gap: 14px;
    padding: 4px 14px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
    font-size: 12px;
    white-space: nowrap;
  }
  h2 {
    margin-right: auto;
  }
  .hint {
    overflow: hidden;
    visibility: hidden;
  }
  section:has(.terminal-box:focus-within) {
    h2 {
      color: var(--accent);
    }
    .hint {
      visibility: visible;
    }
  }
  button {
    height: 24px;
  }
  .terminal-box {
    margin: 6px 0 4px 14px;
    overflow: hidden;
    background: var(--console);
    caret-color: var(--accent);
    font: 12.5px var(--mono);
  }
  .terminal-box :global(.xterm .xterm-viewport) {
    background: none;
    overflow: hidden;
  }
</style>
