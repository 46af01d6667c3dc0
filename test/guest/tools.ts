/** Runs the host's command-line tools. */
import { execFile } from 'node:child_process';

/** An ordinary user's PATH lacks the directories of mke2fs and depmod. */
const env = { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin`, LC_ALL: 'C' };

/** Resolves to the tool's standard output; rejects with all that it said unless it exits with 0. */
export function tool(name: string, args: string[], options: { cwd?: string; input?: string } = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(name, args, { env, cwd: options.cwd, maxBuffer: 1 << 26 }, (error, stdout) => {
      if (!error) resolve(stdout);
      else if (error.code === 'ENOENT') reject(new Error(`${name} is missing: run node scripts/system-packages.js`));
      else reject(new Error(`${error.message}${stdout}`));
    });
    if (options.input === undefined) child.stdin?.destroy();
    else child.stdin?.on('error', reject).end(options.input);
  });
}
