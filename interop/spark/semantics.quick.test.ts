import { compareWithSpark } from './semantics.js';

compareWithSpark({ seed: 2, programs: 10 });
