import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import '@xterm/xterm/css/xterm.css';
import type { Machine } from './machine.svelte.ts';

/** Input goes in pieces, each once the last was taken, so that a paste of any size keeps within the protocol's limits. */
const PIECE_BYTES = 32 * 1024;

/** Says whether the terminal should have this key. */
function filterKey(terminal: Terminal, event: KeyboardEvent): boolean {
  // The way out for the keyboard, since Tab belongs to the guest.
  if (event.key === 'Tab' && event.shiftKey) return false;
  if (!(event.ctrlKey && event.shiftKey && event.code === 'KeyC')) return true;
  event.preventDefault();
  if (event.type === 'keydown' && terminal.hasSelection()) navigator.clipboard.writeText(terminal.getSelection());
  return false;
}

function wire(terminal: Terminal, machine: Machine, uart: number): void {
  // The history that comes first may ask the terminal questions, whose answers the guest no longer expects.
  let replaying = true;
  let sending = Promise.resolve();
  const send = (bytes: Uint8Array): void => {
    if (replaying) return;
    for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
      const data = bytes.slice(start, start + PIECE_BYTES);
      sending = sending.then(() => machine.command('uart.write', { uart, data }));
    }
  };
  terminal.onData((text) => send(new TextEncoder().encode(text)));
  terminal.onBinary((text) => send(Uint8Array.from(text, (character) => character.charCodeAt(0))));
  const subscribed = machine.client.subscribe('uart.data', (event) => {
    if (event.uart === uart) terminal.write(event.data);
  });
  machine.attempt(subscribed.then(() => terminal.write('', () => (replaying = false))));
}

/** Fills `element` with a terminal on a UART, in that element's font and colours. */
export function openTerminal(element: HTMLElement, machine: Machine, uart: number): Terminal {
  const style = getComputedStyle(element);
  const terminal = new Terminal({
    fontFamily: style.fontFamily,
    fontSize: parseFloat(style.fontSize),
    lineHeight: 1.15,
    scrollback: 10_000,
    minimumContrastRatio: 4.5,
    // The guest's text stays text: its hyperlinks lead nowhere.
    linkHandler: { activate: () => undefined },
  });
  const applyTheme = (): void => {
    const { color: foreground, backgroundColor: background, caretColor: cursor } = style;
    terminal.options.theme = { foreground, background, cursor, selectionBackground: '#e8930c55' };
  };
  applyTheme();
  matchMedia('(prefers-color-scheme: dark)').addEventListener('change', applyTheme);

  const fit = new FitAddon();
  terminal.loadAddon(fit);
  terminal.open(element);
  fit.fit();
  new ResizeObserver(() => fit.fit()).observe(element);
  terminal.attachCustomKeyEventHandler((event) => filterKey(terminal, event));
  wire(terminal, machine, uart);
  return terminal;
}
