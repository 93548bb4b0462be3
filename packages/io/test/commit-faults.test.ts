// A slice of the sweep. interop/files/commit-faults.test.ts visits every call.
import { describe, expect, onTestFinished, test } from 'vitest';
import { RIGS } from './stores/rigs.js';
import { STOPS, sweep } from './stores/sweep.js';

const STRIDES = { local: 4, custom: 7, hdfs: 23, s3: 31 };

describe.each(Object.keys(STRIDES))('a commit on %s keeps the rule', (store) => {
  test.each(STOPS.filter((stop) => stop !== 'frozen' || store !== 'custom'))(
    'when it is %s',
    async (stop) => {
      const rig = RIGS[store]();
      onTestFinished(() => rig.close());
      const stride = stop === 'frozen' ? 37 : STRIDES[store];
      expect(await sweep(rig, 'files that become folders', stop, stride)).toBeGreaterThan(0);
    },
  );

  test.each(['an append', 'replaced partitions'])('when %s is killed', async (scene) => {
    const rig = RIGS[store]();
    onTestFinished(() => rig.close());
    expect(await sweep(rig, scene, 'killed', Math.min(61, 5 * STRIDES[store]))).toBeGreaterThan(0);
  });
});
