/**
 * What is timed: commands for the guest's shell, each of which prints its result.
 *
 * Programs have their full paths, or the shell would run BusyBox's. Output goes through a file in RAM, for a pipe would
 * make two processes of one.
 */
export interface Workload {
  name: string;
  command: string;
}

export const checksumOf = (command: string) => `${command} >/tmp/out && /usr/bin/cksum /tmp/out`;

/** A command that runs `command` so many times, and fails as soon as that does. */
export const repeat = (times: number, command: string) => `for _ in $(seq ${times}); do ${command} || exit; done`;

const GZIP = '/bin/gzip -n </bench/long.txt';
const KEY = `-K ${'0123456789abcdef'.repeat(4)} -iv ${'fedcba9876543210'.repeat(2)}`;
const encrypt = (cipher: string) => `/usr/bin/openssl enc -${cipher} ${KEY} -in /bench/long.txt -out /tmp/out`;
const IMPORTS = 'argparse, asyncio, dataclasses, decimal, json, logging, pathlib, subprocess, sys, urllib.request';

/** One process runs at a time. These make the geometric mean. */
export const WORKLOADS: Workload[] = [
  {
    name: 'integer loops: bc',
    command: `echo 'scale=1100; 4*a(1)' >/tmp/in && ${checksumOf('/usr/bin/bc -l </tmp/in')}`,
  },
  { name: 'calls: lua', command: '/usr/bin/lua5.4 /bench/trees.lua 70' },
  { name: 'calls: sort', command: checksumOf('/usr/bin/sort --parallel=1 -k3,3 -k1,1r /bench/long.txt') },
  { name: 'compression: gzip', command: checksumOf(GZIP) },
  { name: 'compression: xz', command: checksumOf('/usr/bin/xz -T1 -3 </bench/short.txt') },
  {
    name: 'hash: openssl sha512',
    command: `/usr/bin/openssl sha512 $(yes /bench/long.txt | head -8) >/tmp/out && uniq -c /tmp/out`,
  },
  { name: 'cipher: openssl chacha20', command: `${repeat(4, encrypt('chacha20'))} && /usr/bin/cksum /tmp/out` },
  { name: 'cipher: openssl aes-ctr', command: `${repeat(3, encrypt('aes-256-ctr'))} && /usr/bin/cksum /tmp/out` },
  {
    name: 'image codec: cjpeg, djpeg',
    command: `${repeat(2, '/usr/bin/cjpeg -quality 90 /bench/photo.ppm >/tmp/in && /usr/bin/djpeg /tmp/in >/tmp/out')} && /usr/bin/cksum /tmp/out`,
  },
  {
    name: 'double precision: sox',
    command: checksumOf('/usr/bin/sox -R -r 44100 -c 2 /bench/sound.s16 -t s32 - trim 0 12 bass -3 rate -v 48000'),
  },
  { name: 'database: sqlite3', command: `/usr/bin/sqlite3 -bail -cmd '.param set @orders 30000' </bench/orders.sql` },
  {
    name: 'interpreter start: python3',
    command: `/usr/bin/python3 -c 'import ${IMPORTS}; print(len(sys.modules))'`,
  },
  { name: 'interpreter run: python3', command: '/usr/bin/python3 /bench/words.py 5000' },
  {
    name: 'fork and exec: bash',
    command: `/bin/bash -ec 'n=0; for i in {1..35}; do n=$(/usr/bin/expr $n + $i); done; echo $n'`,
  },
  { name: 'page faults: python3', command: '/usr/bin/python3 /bench/pages.py 2' },
  {
    name: 'file I/O: cp, cksum',
    command: [
      'mkdir /root/copy',
      '/bin/cp -r /usr/lib/python3.11/encodings /bench/long.txt /root/copy',
      'sync',
      'echo 3 >/proc/sys/vm/drop_caches',
      'find /root/copy -type f | sort >/tmp/in',
      checksumOf('xargs /usr/bin/cksum </tmp/in'),
      '/bin/rm -r /root/copy',
    ].join(' && '),
  },
];

/** QEMU gives each guest core a host thread, and Sunboard has one for both. */
export const TWO_PROCESSES: Workload = {
  name: 'two processes: gzip twice',
  command: `${GZIP} >/tmp/in & ${GZIP} >/tmp/out && wait $! && /usr/bin/cksum /tmp/in /tmp/out`,
};
