// One line per user: `name:scrypt:<log2 of the cost>:<salt>:<hash>`, with the last two in base64.
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { passwordFile } from '../../config/settings/server.js';
import type { Settings } from '../../config/settings.js';
import { codeOf, messageOf } from '../../types/errors.js';
import type { PasswordCheck } from './check.js';

const COST = 15;
const HASH_BYTES = 32;
const LINE = /^([^:\s]+):(scrypt:(?:1\d|20):[\w+/=]+:[\w+/]{43}=)$/;
/** Checked for an unknown user, so that the time taken does not tell who exists. */
const DECOY = `scrypt:${COST}:AAAA:${Buffer.alloc(HASH_BYTES).toString('base64')}`;

let hashing: Promise<unknown> = Promise.resolve();

/** One at a time: each takes 32 MB and a thread of the pool that queries run on. */
function hash(password: string, salt: Buffer, cost: number): Promise<Buffer> {
  const options = { N: 2 ** cost, maxmem: 2 ** (cost + 11) };
  const run = (): Promise<Buffer> =>
    new Promise((done, fail) => {
      scrypt(password.normalize(), salt, HASH_BYTES, options, (error, key) => (error ? fail(error) : done(key)));
    });
  const result = hashing.then(run, run);
  hashing = result;
  return result;
}

export function passwordFilePath(settings: Settings, dataDir: string | undefined): string {
  const path = settings.get(passwordFile) || (dataDir && join(dataDir, 'passwords'));
  if (!path) throw new Error(`FILE authentication needs ${passwordFile.key}.`);
  return resolve(path);
}

/** Each user's hash. A file that does not exist has no users. */
export async function readPasswordFile(path: string): Promise<Map<string, string>> {
  const text = await readFile(path, 'utf8').catch((error: unknown) => {
    if (codeOf(error) === 'ENOENT') return '';
    throw error;
  });
  const entries = new Map<string, string>();
  for (const [index, line] of text.split(/\r?\n/).entries()) {
    const [, user, entry] = LINE.exec(line) ?? [];
    if (user && entry) entries.set(user, entry);
    else if (line.trim()) throw new Error(`Line ${index + 1} of the password file ${path} is malformed.`);
  }
  return entries;
}

/** The new file doubles as the lock, so two changes at once cannot lose each other. */
async function changeFile(path: string, change: (entries: Map<string, string>) => void): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  const draft = `${path}.new`;
  const file = await open(draft, 'wx', 0o600).catch((error: unknown) => {
    const isLocked = codeOf(error) === 'EEXIST';
    throw new Error(isLocked ? `Another change is under way. If none is, delete ${draft}.` : messageOf(error));
  });
  try {
    const entries = await readPasswordFile(path);
    change(entries);
    await file.writeFile([...entries].map(([user, entry]) => `${user}:${entry}\n`).join(''));
    await file.sync();
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  } finally {
    await file.close();
  }
}

export async function setPassword(path: string, user: string, password: string): Promise<void> {
  if (!/^[^:,*\s\p{C}]+$/u.test(user)) throw new Error('A user name cannot be empty or hold spaces, ":", "," or "*".');
  if (!password || password.includes('\0')) throw new Error('A password cannot be empty or hold NUL.');
  const salt = randomBytes(16);
  const entry = `scrypt:${COST}:${salt.toString('base64')}:${(await hash(password, salt, COST)).toString('base64')}`;
  await changeFile(path, (entries) => entries.set(user, entry));
}

export function deleteUser(path: string, user: string): Promise<void> {
  return changeFile(path, (entries) => {
    if (!entries.delete(user)) throw new Error(`There is no user ${user} in ${path}.`);
  });
}

/** The file is read for each login, so changes need no restart. */
export async function passwordFileCheck(path: string): Promise<PasswordCheck> {
  if ((await readPasswordFile(path)).size === 0) {
    throw new Error(`The password file ${path} has no users. Add one with: skep passwd <user>`);
  }
  return async (user, password) => {
    const entry = (await readPasswordFile(path)).get(user);
    const [, cost, salt = '', expected = ''] = (entry ?? DECOY).split(':');
    const actual = await hash(password, Buffer.from(salt, 'base64'), Number(cost));
    return timingSafeEqual(actual, Buffer.from(expected, 'base64')) && entry ? user : undefined;
  };
}
