import { ansi, compatibility } from './settings/sql.js';
import type { Settings } from './settings.js';

export const isHiveCompatible = (settings: Settings): boolean => settings.get(compatibility) === 'hive';

/** Hive compatibility turns ANSI mode off, unless it was set by name. */
export const isAnsi = (settings: Settings): boolean =>
  settings.get(ansi) && (settings.text(ansi.key) !== undefined || !isHiveCompatible(settings));
