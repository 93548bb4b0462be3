import { backendCases } from './backend-cases.js';
import { useContext, useDatabase } from './database.js';

backendCases(
  useDatabase(),
  useContext(() => ({ backend: 'threads' })),
);
