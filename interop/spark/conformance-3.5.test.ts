import { conformanceOn } from './conformance.js';

conformanceOn('3.5', { level: 'core' });
