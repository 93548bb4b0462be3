import { conformanceOn } from './conformance.js';

conformanceOn('4', { level: 'full', programs: 100 });
