export * from '../dist/backend.js';
