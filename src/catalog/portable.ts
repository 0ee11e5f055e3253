// Paths inside the data folder are stored relative to it, so that a copy of the folder refers to its own files.

export const toPortable = (path: string, root: string | undefined): string =>
  root !== undefined && path.startsWith(`${root}/`) ? `.${path.slice(root.length)}` : path;

export const fromPortable = (path: string, root: string | undefined): string =>
  root !== undefined && path.startsWith('./') ? root + path.slice(1) : path;
