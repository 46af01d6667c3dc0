import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { build } from '../../scripts/build.js';
import { ROOT } from '../../scripts/npm-packages.js';
import { DEMO_IMAGE } from '../support/sunboard.ts';
import { Transcript } from '../support/transcript.ts';
import { newPage, testDirectory } from './chromium.ts';
import { eventually, Window } from './window.ts';

beforeAll(build);

/** Runs the script as npm does for someone who is in `directory`. */
function start(directory: string, args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, ['scripts/start.js', ...args], {
    cwd: ROOT,
    env: { ...process.env, INIT_CWD: directory, DISPLAY: '', WAYLAND_DISPLAY: '', ...env },
  });
  const exited = once(child, 'close').then(([status]) => status);
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  return { exited, stdout: new Transcript(child.stdout), stderr: new Transcript(child.stderr) };
}

describe.runIf(process.platform === 'linux')('npm start (on Linux, where a test can take the display away)', () => {
  test("with no display it says so and serves, finding the image from the user's directory", async () => {
    const directory = await testDirectory();
    await copyFile(DEMO_IMAGE, join(directory, 'my card.img'));
    const { stdout, stderr } = start(directory, ['my card.img', '--discard-writes']);
    const [, url] = await stdout.waitFor(/(http:\S+)\n/);
    await stderr.waitFor('There is no display for Electron, so the window is served to a browser instead.\n');

    const window = new Window(await newPage());
    await window.page.goto(url);
    await window.waitForDemo();
    expect(await window.textOf('SD card')).toContain(join(directory, 'my card.img'));
    expect(await window.textOf('SD card')).toContain('Writes are discarded');
  });

  test('when the download of Electron stalls it says so and opens the browser', async () => {
    const directory = await testDirectory();
    const silentMirror = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void silentMirror.close());
    await once(silentMirror, 'listening');
    await writeFile(join(directory, 'xdg-open'), '#!/bin/sh\nprintf %s "$1" > "$0.url"\n', { mode: 0o755 });

    const { stdout, stderr } = start(directory, [], {
      DISPLAY: ':0',
      PATH: directory + delimiter + process.env.PATH,
      npm_config_electron_mirror: `http://127.0.0.1:${(silentMirror.address() as AddressInfo).port}/`,
      // Hides any Electron that this computer has.
      electron_config_cache: directory,
      ELECTRON_OVERRIDE_DIST_PATH: directory,
    });
    await stderr.waitFor("Electron's binary could not be downloaded, so the window is served to a browser instead.\n");
    const [, url] = await stdout.waitFor(/(http:\S+)\n/);
    await eventually(() => readFile(join(directory, 'xdg-open.url'), 'utf8')).toBe(url);
  });

  test('a missing image ends it with the status and the words of the command line', async () => {
    const { exited, stderr } = start(await testDirectory(), ['missing.img']);
    expect(await exited).toBe(2);
    expect(stderr.text).toMatch(/^sunboard: .*missing\.img/m);
  });
});
