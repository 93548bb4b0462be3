import type { Case } from '../case.js';
import { absentFieldCases } from './absent-fields.js';
import { actionCases } from './actions.js';
import { aggregationCases } from './aggregations.js';
import { approximationCases } from './approximations.js';
import { arrowCases } from './arrow.js';
import { badRecordCases } from './bad-records.js';
import { callCases } from './calls.js';
import { cancellationCases } from './cancellation.js';
import { deltaCases } from './delta.js';
import { environmentCases } from './environment.js';
import { errorCases } from './errors.js';
import { everydayCases } from './everyday.js';
import { faultCases } from './faults.js';
import { fileCases } from './files.js';
import { goldenCases } from './golden.js';
import { isolationCases } from './isolation.js';
import { joinCases } from './joins.js';
import { keyCases } from './keys.js';
import { memoryCases } from './memory.js';
import { narrowCases } from './narrow.js';
import { otherToolCases } from './other-tools.js';
import { numericCases } from './numeric.js';
import { parquetCases } from './parquet.js';
import { partitionFunctionCases } from './partition-functions.js';
import { partitionerCases } from './partitioners.js';
import { postgresCases } from './postgres.js';
import { realFileCases } from './real-files.js';
import { realProgramCases } from './real-programs.js';
import { resumeCases } from './resuming.js';
import { reuseCases } from './reuse.js';
import { samplingCases } from './sampling.js';
import { savedFileCases } from './saved-files.js';
import { arrangedFileCases } from './arranged-files.js';
import { growingTableCases } from './growing-tables.js';
import { scaleCases } from './scale.js';
import { sharedVariableCases } from './shared-variables.js';
import { sortCases } from './sorts.js';
import { sourceCases } from './sources.js';
import { tutorialCases } from './tutorials.js';
import { valueCases } from './values.js';
import { workedProgramCases } from './worked-programs.js';
import { workerCases } from './workers.js';

/** Every case but the random programs. */
export const fixedCases: readonly Case[] = [
  ...sourceCases,
  ...narrowCases,
  ...partitionFunctionCases,
  ...aggregationCases,
  ...joinCases,
  ...sortCases,
  ...partitionerCases,
  ...actionCases,
  ...numericCases,
  ...everydayCases,
  ...approximationCases,
  ...samplingCases,
  ...valueCases,
  ...keyCases,
  ...goldenCases,
  ...isolationCases,
  ...realProgramCases,
  ...sharedVariableCases,
  ...workerCases,
  ...environmentCases,
  ...reuseCases,
  ...tutorialCases,
  ...workedProgramCases,
  ...fileCases,
  ...realFileCases,
  ...savedFileCases,
  ...arrangedFileCases,
  ...growingTableCases,
  ...parquetCases,
  ...arrowCases,
  ...deltaCases,
  ...otherToolCases,
  ...absentFieldCases,
  ...errorCases,
  ...badRecordCases,
  ...callCases,
  ...postgresCases,
  ...resumeCases,
  ...cancellationCases,
  ...faultCases,
  ...memoryCases,
  ...scaleCases,
];
