// A SerDe for lines such as `level=warn,took=12`, whose keys may come in any order.

const separatorOf = ({ properties }) => properties.separator ?? ',';

/** @type {import('skep/user-code').SerDe} */
export const keyValue = {
  deserialize(line, context) {
    if (line === '' || line.startsWith('#')) return null;
    const pairs = new Map(line.split(separatorOf(context)).map((pair) => pair.split('=').map(decodeURIComponent)));
    return context.columns.map(({ name, type }) => {
      const text = pairs.get(name);
      return text === undefined || type === 'string' ? text : Number(text);
    });
  },

  serialize: (row, context) =>
    Object.entries(row)
      .filter(([, value]) => value !== null)
      .map(([name, value]) => `${name}=${encodeURIComponent(String(value))}`)
      .join(separatorOf(context)),
};
