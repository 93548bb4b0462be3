import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GENERATED } from './api/generated.js';
import { ROOT } from './workspace.mjs';

for (const [path, generate] of Object.entries(GENERATED)) writeFileSync(join(ROOT, path), await generate());
