// The whole of the sweep that packages/io/test/commit-faults.test.ts samples.
import { describe, expect, onTestFinished, test } from 'vitest';
import { RIGS } from '../../packages/io/test/stores/rigs.js';
import { SCENES, STOPS, sweep } from '../../packages/io/test/stores/sweep.js';

describe.each(Object.entries(RIGS))('%s', (store, newRig) => {
  // Only a store that renames at once, or keeps conditions, can turn away a call that arrives after its lease.
  const stops = STOPS.filter((stop) => stop !== 'frozen' || ['local', 'hdfs', 's3'].includes(store));
  // Conditions matter only to the claim, which the saves without a mode try in full.
  const scenes = Object.keys(SCENES).filter(
    (scene) => !store.includes('conditions') || SCENES[scene][3] === undefined,
  );
  describe.each(scenes)('%s', (scene) => {
    test.each(stops)('%s at its calls in turn', async (stop) => {
      const rig = newRig();
      onTestFinished(() => rig.close());
      // On a server, each visit to a table takes a second or more. There only a kill is tried at every call.
      const isSampled = SCENES[scene][3] !== undefined && ['hdfs', 's3'].includes(store) && stop !== 'killed';
      const stride = isSampled ? 7 : 1;
      expect(stride * (await sweep(rig, scene, stop, stride))).toBeGreaterThan(20);
    });
  });
});
