<script lang="ts" module>
  const PATHS = {
    power: 'M8 1.8v5.7M4.6 3.9a5.4 5.4 0 1 0 6.8 0',
    reset: 'M2.7 6.2A5.5 5.5 0 1 1 2.8 10M2.3 2.5v3.9h3.9',
    pause: 'M5.5 3v10M10.5 3v10',
    resume: 'M4.5 2.8v10.4L13 8z',
    eject: 'M3 9.5h10L8 3zM3 13h10',
    folder: 'M1.8 3.2h4.4l1.5 1.8h6.5v8H1.8z',
    card: 'M3.2 1.8h7l2.6 2.6v9.8H3.2zM5.5 4v2M7.5 4v2M9.5 4v2',
    up: 'M8 13V3M3.5 7.5 8 3l4.5 4.5',
  };
</script>

<script lang="ts">
  const { name, size = 15 }: { name: keyof typeof PATHS; size?: number } = $props();
</script>

<svg width={size} height={size} viewBox="0 0 16 16" aria-hidden="true"><path d={PATHS[name]} /></svg>

<style>
  svg {
    flex: none;
  }
  path {
    fill: none;
    stroke: currentColor;
    stroke-width: 1.5px;
    stroke-linecap: round;
    stroke-linejoin: round;
    vector-effect: non-scaling-stroke;
  }
</style>
