// The certificates of a URL's sslTrustStore. Node reads neither of the formats that Java's keytool writes for them.
import { createDecipheriv, pbkdf2Sync, X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { messageOf } from '../../types/errors.js';

const JKS_MAGIC = 0xfeedfeed;
const JKS_KEY_ENTRY = 1;

const ENCRYPTED_DATA = '2a864886f70d010706';
const CERTIFICATE_BAG = '2a864886f70d010c0a0103';
const PBES2 = '2a864886f70d01050d';
const HMAC_SHA256 = '2a864886f70d0209';
const AES_KEY_BITS = new Map([
  ['608648016503040102', 128],
  ['60864801650304012a', 256],
]);

function jksCertificates(store: Buffer): Buffer[] {
  let position = 8;
  const take = (length: number): Buffer => {
    position += length;
    return store.subarray(position - length, position);
  };
  const number = (width = 4): number => take(width).readUIntBE(0, width);
  const certificates: Buffer[] = [];
  for (let entries = number(); entries > 0; entries--) {
    const isKey = number() === JKS_KEY_ENTRY;
    // The alias and the date, then any private key.
    take(number(2) + 8);
    if (isKey) take(number());
    for (let chain = isKey ? number() : 1; chain > 0; chain--) {
      take(number(2));
      certificates.push(take(number()));
    }
  }
  return certificates;
}

/** The contents of each DER value in a run of them. */
function values(run: Buffer): Buffer[] {
  const found: Buffer[] = [];
  for (let position = 0; position < run.length; ) {
    const first = run.readUInt8(position + 1);
    const width = first < 0x80 ? 0 : first - 0x80;
    const start = position + 2 + width;
    position = start + (first < 0x80 ? first : run.readUIntBE(position + 2, width));
    found.push(run.subarray(start, position));
  }
  return found;
}

/** Walks down nested values by position. */
const inner = (run: Buffer, ...path: number[]): Buffer =>
  path.reduce((outer, index) => values(outer).at(index) ?? Buffer.alloc(0), run);

const identifier = (run: Buffer, ...path: number[]): string => inner(run, ...path, 0).toString('hex');

function decrypted(content: Buffer, password: string): Buffer {
  const scheme = identifier(content, 1) === PBES2 ? inner(content, 1, 1) : undefined;
  const bits = scheme && AES_KEY_BITS.get(identifier(scheme, 1));
  if (!scheme || !bits) throw new Error('its cipher is not AES. Export it as PEM with keytool -exportcert -rfc');
  const derivation = inner(scheme, 0, 1);
  const rounds = inner(derivation, 1);
  const digest = derivation.includes(HMAC_SHA256, 0, 'hex') ? 'sha256' : 'sha1';
  const key = pbkdf2Sync(password, inner(derivation, 0), rounds.readUIntBE(0, rounds.length), bits / 8, digest);
  const decipher = createDecipheriv(`aes-${bits}-cbc`, key, inner(scheme, 1, 1));
  try {
    return Buffer.concat([decipher.update(inner(content, 2)), decipher.final()]);
  } catch {
    throw new Error('trustStorePassword is wrong');
  }
}

function pkcs12Certificates(store: Buffer, password: string): Buffer[] {
  return values(inner(store, 0, 1, 1, 0, 0)).flatMap((safe) => {
    const bags = identifier(safe) === ENCRYPTED_DATA ? decrypted(inner(safe, 1, 0, 1), password) : inner(safe, 1, 0);
    return values(inner(bags, 0))
      .filter((bag) => identifier(bag) === CERTIFICATE_BAG)
      .map((bag) => inner(bag, 1, 0, 1, 0));
  });
}

/** Reads PEM, JKS or PKCS #12, and gives PEM. */
export async function readTrustStore(path: string, password: string): Promise<string> {
  try {
    const store = await readFile(path);
    if (store.includes('-----BEGIN CERTIFICATE')) return store.toString();
    const found = store.readUInt32BE() === JKS_MAGIC ? jksCertificates(store) : pkcs12Certificates(store, password);
    if (found.length === 0) throw new Error('it holds no certificate in PEM, JKS or PKCS #12 format');
    return found.map((der) => new X509Certificate(der).toString()).join('');
  } catch (cause) {
    const reason = cause instanceof RangeError ? 'it is not in PEM, JKS or PKCS #12 format' : messageOf(cause);
    throw new Error(`Cannot use the trust store ${path}: ${reason}.`, { cause });
  }
}
