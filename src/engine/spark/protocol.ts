import { join } from 'node:path';
import {
  loadSync,
  type MessageTypeDefinition,
  type MethodDefinition,
  type ServiceDefinition,
} from '@grpc/proto-loader';
import { packageRoot } from '../../config/install.js';
import type { Status } from './messages.js';

const definitions = loadSync(join(packageRoot, 'proto', 'spark-connect.proto'), { longs: Number });
const service = definitions['spark.connect.SparkConnectService'] as ServiceDefinition;

export const methodOf = <Response>(name: string): MethodDefinition<object, Response> =>
  service[name] as unknown as MethodDefinition<object, Response>;

export const decodeStatus = (bytes: Buffer): Status =>
  (definitions['spark.connect.Status'] as MessageTypeDefinition<Status, Status>).deserialize(bytes);
