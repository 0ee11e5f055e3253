// The storage descriptor that tables and partitions share.
import type { StorageDescriptor } from '../../wire/generated/hive-metastore.js';
import type { StorageFormat } from '../catalog.js';
import { parametersOf, toMap, uriOf } from './parameters.js';

export const readHiveFormat = (sd: StorageDescriptor | undefined): StorageFormat => ({
  provider: 'hive',
  serde: sd?.serdeInfo?.serializationLib,
  inputFormat: sd?.inputFormat,
  outputFormat: sd?.outputFormat,
  options: parametersOf(sd?.serdeInfo?.parameters),
});

/** The metastore fails on a descriptor that lacks one of these. */
export const EMPTY_STORAGE: StorageDescriptor = {
  cols: [],
  compressed: false,
  numBuckets: -1,
  serdeInfo: { parameters: new Map() },
  bucketCols: [],
  sortCols: [],
  parameters: new Map(),
};

export const withFormat = (sd: StorageDescriptor, format: StorageFormat): StorageDescriptor => ({
  ...sd,
  inputFormat: format.inputFormat,
  outputFormat: format.outputFormat,
  serdeInfo: { ...sd.serdeInfo, serializationLib: format.serde, parameters: toMap(format.options) },
});

export const withLocation = (sd: StorageDescriptor, location: string): StorageDescriptor => ({
  ...sd,
  location: uriOf(location),
});
