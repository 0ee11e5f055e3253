// A program in a real terminal: a tmux server of its own, on a socket in a scratch folder.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { mustRun, run } from './peers.js';
import { isolatedEnv, scratchFolder } from './server.js';

/** Runs a shell command, and shows its exit code when it ends. */
export async function openTerminal(command, dataDir) {
  const folder = scratchFolder();
  const env = { ...isolatedEnv(dataDir ?? folder), LANG: 'C.UTF-8', SHELL: '/bin/sh', TMUX: '' };
  const base = ['-u', '-f', '/dev/null', '-S', join(folder, 'socket')];
  const tmux = (...args) => mustRun('tmux', [...base, ...args], { cwd: folder, env });
  onTestFinished(async () => {
    await run('tmux', [...base, 'kill-server']);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  await tmux('new-session', '-d', '-x', '120', '-y', '60', `${command}; echo "exit $?"; exec cat`);
  const screen = async () => (await tmux('capture-pane', '-p')).trimEnd();
  const type = (text) => tmux('send-keys', '-l', '--', text.replace(/;$/, '\\;'));
  const press = (...keys) => tmux('send-keys', ...keys);
  return {
    folder,
    screen,
    type,
    press,
    enter: (text) => type(text).then(() => press('Enter')),
    shows: (expected) => expect.poll(screen, { timeout: 60_000 }).toMatch(expected),
  };
}
