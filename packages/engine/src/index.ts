import type { Backend, Context, Settings } from '@tsrdd/api';

export declare function startContext(backend: Backend, settings: Settings): Promise<Context>;
