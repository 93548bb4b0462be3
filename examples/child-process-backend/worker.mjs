// The child's side: hands each task to a TaskRunner, and keeps its blocks in <folder>/<dataset>/<task id>.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { DatasetFiles, OutputFile, TaskRunner } from 'tsrdd/backend';

const runner = new TaskRunner();
const resources = new Map();

async function run({ id, payload, inputs, resources: added, folder, dataset }) {
  for (const resource of added) resources.set(resource.id, resource.bytes);
  if (dataset !== undefined) mkdirSync(join(folder, `${dataset}`), { recursive: true });
  const output = dataset === undefined ? undefined : new OutputFile(join(folder, `${dataset}/${id}`));
  const outcome = await runner.run(payload, {
    tempDir: () => folder,
    resource: (resourceId) => resources.get(resourceId),
    write: (bucket, block) => output.write(bucket, block),
    read(index) {
      const { dataset, bucket, outputs } = inputs[index];
      const files = outputs.map(({ partition, taskId }) => ({
        partition,
        path: join(folder, `${dataset}/${taskId}`),
      }));
      return new DatasetFiles(dataset, files).read(bucket);
    },
  });
  if (outcome.ok) output?.commit();
  else output?.discard();
  return outcome;
}

process.on('message', async ({ task, release }) => {
  if (task) return process.send(await run(task));
  runner.release(release);
  for (const id of release) resources.delete(id);
});
process.on('disconnect', () => process.exit());
