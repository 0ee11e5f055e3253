export * from '../catalog/partition-path.js';
