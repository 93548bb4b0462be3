import type { Backend } from '@tsrdd/api';

export declare function sparkBackend(): Backend;
