/** A value of any wire type, with optional fields left out at random. */
export function randomValue(type, random) {
  const some = (make) => Array.from({ length: random.below(3) }, make);
  const signed = (bits) => random.below(2 ** bits) - 2 ** (bits - 1);
  switch (type.kind ?? type) {
    case 'bool':
      return random.below(2) === 1;
    case 'i8':
    case 'i16':
    case 'i32':
      return signed(Number(type.slice(1)));
    case 'i64':
      return BigInt(signed(32)) * 2n ** 31n;
    case 'double':
      return signed(32) / 7;
    case 'string':
      return some(() => random.pick(['a', '%', 'é', '\0', '🐝', '`'])).join('');
    case 'binary':
      return Buffer.from(some(() => random.below(256)));
    case 'map':
      return new Map(some(() => [randomValue(type.key, random), randomValue(type.value, random)]));
    case 'struct': {
      const present = type.fields.filter(([, , , required]) => required || random.below(3) > 0);
      return Object.fromEntries(present.map(([, name, field]) => [name, randomValue(field, random)]));
    }
    default:
      return some(() => randomValue(type.element, random));
  }
}

/** A copy with a few bytes changed, dropped or added. */
export function mutate(bytes, random) {
  const damaged = [...bytes];
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const byte = random.pick([0, 1, 11, 12, 13, 15, 0x7f, 0xff, random.below(256)]);
    const [removed, added] = random.pick([
      [1, [byte]],
      [1, [byte]],
      [1, []],
      [0, [byte]],
    ]);
    damaged.splice(random.below(damaged.length), removed, ...added);
  }
  return Buffer.from(damaged);
}
