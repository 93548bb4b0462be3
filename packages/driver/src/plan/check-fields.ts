import { ticketsIn } from '@tsrdd/stage';
import type { warnOfAbsentFields } from './absent-fields.js';
import { fieldsOf, holdsTableRows } from './table-fields.js';

/** `warnOfAbsentFields`, which loads the compiler, for the jobs in which a function may get the rows of a table. */
export const checkFields: typeof warnOfAbsentFields = async (engine, root, call) => {
  const hasFunctions = call === undefined ? fieldsOf(root) === undefined : ticketsIn(call.action).size > 0;
  if (hasFunctions && holdsTableRows(root))
    await (await import('./absent-fields.js')).warnOfAbsentFields(engine, root, call);
};
