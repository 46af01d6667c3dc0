<!-- Picks among the files of the computer that runs Sunboard, which a browser's own dialog cannot name. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import type { Result } from '../../main/control/protocol.ts';
  import { formatBytes } from '../format.ts';
  import type { Client } from '../link/client.ts';
  import Icon from './Icon.svelte';

  type Listing = Result<'files.list'>;

  let {
    client,
    open = $bindable(),
    onpick,
  }: { client: Client; open: boolean; onpick: (path: string) => void } = $props();
  let dialog: HTMLDialogElement;
  let list: HTMLElement;
  let listing = $state.raw<Listing | null>(null);
  let typed = $state('');
  let error = $state('');

  $effect(() => {
    if (!open) return dialog.close();
    dialog.showModal();
    untrack(() => browse(listing?.path));
  });

  async function enter(path: string | undefined): Promise<void> {
    const typedBefore = typed;
    listing = await client.call('files.list', path ? { path } : {});
    if (typed === typedBefore) typed = listing.path;
    error = '';
    list.scrollTop = 0;
  }

  function browse(path: string | undefined): Promise<unknown> {
    return enter(path).catch(({ message }: Error) => (error = message));
  }

  function pick(path: string): void {
    open = false;
    onpick(path);
  }

  async function activate({ directory, path }: Listing['entries'][number]): Promise<void> {
    if (!directory) return pick(path);
    await browse(path);
    await tick();
    (list.querySelector('button') ?? dialog.querySelector('input'))?.focus();
  }

  /** What cannot be listed is taken for an image, and the machine says what is wrong with it. */
  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const path = typed;
    enter(path).catch(() => pick(path));
  }

  function moveFocus(event: KeyboardEvent): void {
    const row = (event.target as HTMLElement).parentElement;
    const next = { ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector('button')?.focus();
  }
</script>

<dialog bind:this={dialog} aria-labelledby="picker-title" onclose={() => (open = false)}>
  <h2 id="picker-title">Choose an SD card image</h2>
  <form onsubmit={submit}>
    <input class="reading" aria-label="Path of a folder or an image" spellcheck="false" bind:value={typed} />
    <button>Open</button>
    <button type="button" disabled={!listing?.parent} onclick={() => browse(listing?.parent ?? undefined)}>
      <Icon name="up" />Up
    </button>
  </form>
  {#if error}<p class="error message" role="alert">{error}</p>{/if}
  <ul bind:this={list}>
    {#each listing?.entries ?? [] as entry, index (entry.path)}
      <li>
        <button tabindex={index === 0 ? 0 : -1} onclick={() => activate(entry)} onkeydown={moveFocus}>
          <Icon name={entry.directory ? 'folder' : 'card'} />
          <span class="name">{entry.name}</span>
          {#if !entry.directory}<span class="reading muted">{formatBytes(entry.size)}</span>{/if}
        </button>
      </li>
    {/each}
    {#if listing?.entries.length === 0}<li class="note muted">This folder is empty.</li>{/if}
    {#if listing?.truncated}<li class="note muted">There are more files than fit here: type a path above.</li>{/if}
  </ul>
  <footer>
    <p class="muted">The image boots where it is, without a copy.</p>
    <button onclick={() => (open = false)}>Cancel</button>
  </footer>
</dialog>

<style>
  dialog[open] {
    display: flex;
    flex-direction: column;
    gap: 12px;
    width: 620px;
    height: 520px;
    padding: 18px;
    border: 1px solid var(--line);
    border-radius: 10px;
    background: var(--panel);
    color: inherit;
    box-shadow: 0 16px 48px #0006;
  }
  dialog::backdrop {
    background: #0007;
  }
  h2 {
    font-size: 15px;
    font-weight: 600;
  }
  form,
  footer {
    display: flex;
    justify-content: space-between;
    align-items: center;
    gap: 6px;
  }
  input,
  ul {
    flex: 1;
    border: 1px solid var(--line);
    border-radius: 6px;
    background: var(--console);
    color: inherit;
  }
  input {
    min-width: 0;
    height: 30px;
    padding: 0 10px;
  }
  ul {
    padding: 4px;
    overflow-y: auto;
    list-style: none;
  }
  li button {
    gap: 9px;
    width: 100%;
    border: none;
    outline-offset: -2px;
    background: none;
  }
  .name {
    flex: 1;
    overflow: hidden;
    text-align: left;
    text-overflow: ellipsis;
  }
  .note {
    padding: 8px 11px;
  }
  .error {
    color: var(--bad);
  }
</style>
