<script lang="ts">
  import { formatTime } from '../format.ts';
  import type { Machine } from '../machine.svelte.ts';

  const STATES = {
    connecting: { name: 'Connecting', lamp: undefined },
    lost: { name: 'Disconnected', lamp: 'var(--bad)' },
    off: { name: 'Off', lamp: undefined },
    running: { name: 'Running', lamp: 'var(--good)' },
    paused: { name: 'Paused', lamp: 'var(--sun)' },
  };

  const { machine }: { machine: Machine } = $props();
  const { name, lamp } = $derived(STATES[machine.lost ? 'lost' : (machine.status?.state ?? 'connecting')]);
  const speed = $derived(machine.running ? machine.speed : null);
</script>

<footer>
  <span class="lamp" style:--lamp={lamp}></span>
  <p role="status">{name}</p>
  <dl>
    <dt class="legend">Guest time</dt>
    <dd class="reading">{formatTime(machine.status?.guestSeconds ?? 0)}</dd>
    <dt class="legend" title="Millions of guest instructions a second. An idle guest runs few.">Speed</dt>
    <dd class="reading">{speed ? `${(speed.instructionsPerSecond / 1e6).toFixed(1)} MIPS` : '–'}</dd>
    <dt class="legend" title="Guest seconds for each second on the wall">Pace</dt>
    <dd class="reading pace">{speed ? `${speed.pace.toFixed(1)}×` : '–'}</dd>
  </dl>
</footer>

<style>
  footer {
    display: flex;
    align-items: center;
    gap: 8px;
    padding: 5px 14px;
    border-top: 1px solid var(--line);
    font-size: 12px;
    white-space: nowrap;
  }
  dl {
    display: flex;
    align-items: baseline;
    gap: 8px;
    margin-left: auto;
  }
  dd {
    min-width: 12ch;
  }
  .pace {
    min-width: 5ch;
  }
</style>
