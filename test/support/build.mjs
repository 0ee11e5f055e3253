// Workers and launchers run from dist/, so tests need a fresh build.
export default async function setup() {
  await import('../../scripts/build.mjs');
}
