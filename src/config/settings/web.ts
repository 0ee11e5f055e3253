import { flag, integer, setting } from '../setting.js';

export const uiEnabled = setting({
  key: 'spark.ui.enabled',
  type: flag,
  default: 'true',
  doc: 'Whether to serve the status page, `/metrics` and `/health`.',
  scope: 'server',
});

export const uiPort = setting({
  key: 'spark.ui.port',
  type: integer(0, 65_535),
  default: '4040',
  doc: "The status page's port. If it is busy, the next is tried; 0 takes any free one.",
  scope: 'server',
});

export const uiPortRetries = setting({
  key: 'spark.port.maxRetries',
  type: integer(0),
  default: '16',
  doc: 'How many further ports the status page tries. If all are busy, the server runs without it.',
  scope: 'server',
});
