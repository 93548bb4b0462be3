import { describe } from 'vitest';
import { onSpark, useSpark } from '../spark/contexts.js';
import { backendCases } from './backend-cases.js';
import { useContext, useDatabase } from './database.js';

const db = useDatabase();

describe('sync', () =>
  backendCases(
    db,
    useContext(() => ({ backend: 'sync' })),
    { losesWorkers: false },
  ));
describe('threads, with every stage compiled', () =>
  backendCases(
    db,
    useContext(() => ({ backend: 'threads', optimize: true })),
  ));
describe('websocket-cluster', () =>
  backendCases(
    db,
    useContext(() => ({ backend: 'websocket-cluster' })),
  ));
describe('spark', () =>
  backendCases(
    db,
    useContext(() => useSpark().then(() => onSpark())),
  ));
