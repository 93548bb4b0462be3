import type { Backend } from '@tsrdd/api';

export declare function threadsBackend(): Backend;
