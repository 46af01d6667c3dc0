<script lang="ts">
  import type { MenuAction } from '../electron/bridge.ts';
  import { CardSlot } from './card-slot.svelte.ts';
  import CardPanel from './components/CardPanel.svelte';
  import Console from './components/Console.svelte';
  import DropTarget from './components/DropTarget.svelte';
  import FilePicker from './components/FilePicker.svelte';
  import Notices from './components/Notices.svelte';
  import OutputsPanel from './components/OutputsPanel.svelte';
  import Split from './components/Split.svelte';
  import Stage from './components/Stage.svelte';
  import StatusBar from './components/StatusBar.svelte';
  import Toolbar from './components/Toolbar.svelte';
  import { fileName } from './format.ts';
  import { shell } from './link/host.ts';
  import type { Machine } from './machine.svelte.ts';

  const { machine }: { machine: Machine } = $props();
  const card = $derived(new CardSlot(machine));

  const menu: Record<MenuAction, () => void> = {
    choose: () => card.choose(),
    demo: () => card.boot(),
    eject: () => card.eject(),
    power: () => machine.togglePower(),
    reset: () => machine.command('machine.reset'),
    pause: () => machine.togglePause(),
  };
  shell?.onMenu((action) => menu[action]());

  /** A click on a button leaves the keyboard in the console, so that a key meant for U-Boot does not press Reset again. */
  function keepFocus(event: MouseEvent): void {
    if ((event.target as Element).closest('button')) event.preventDefault();
  }
</script>

<svelte:head>
  <title>{machine.status?.image ? `${fileName(machine.status.image)} – Sunboard` : 'Sunboard'}</title>
</svelte:head>

<svelte:body onmousedown={keepFocus} />

<div class="window">
  <Toolbar {machine} />
  <Notices {machine} {card} />
  <div class="body">
    <aside>
      <CardPanel {machine} {card} />
      <OutputsPanel {machine} />
    </aside>
    <main>
      <Split label="Height of the screen">
        {#snippet top()}<Stage {machine} {card} />{/snippet}
        {#snippet bottom()}<Console {machine} />{/snippet}
      </Split>
    </main>
  </div>
  <StatusBar {machine} />
</div>

<DropTarget ondrop={(files) => card.drop(files)} />
<FilePicker client={machine.client} bind:open={card.picking} onpick={(path) => card.boot(path)} />

<style>
  .window {
    display: flex;
    flex-direction: column;
    height: 100dvh;
    overflow: hidden;
  }
  .body {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / clamp(180px, 22vw, 248px) minmax(0, 1fr);
    min-height: 0;
  }
  aside {
    overflow-y: auto;
    border-right: 1px solid var(--line);
  }
  aside > :global(section) {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 10px;
    padding: 14px;
    border-bottom: 1px solid var(--line);
  }
</style>
