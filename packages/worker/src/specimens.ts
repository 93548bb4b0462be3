import type { ClassTable } from '@tsrdd/api/internal';
import { Block, BlockWriter, Decoder, Encoder, BlockLayout, unlimited } from '@tsrdd/records';

const kept = new WeakMap<object, object[]>();

/**
 * Keeps a small instance of each class in the hot loops for as long as `owner` lives. If V8 collects garbage while
 * a class has no instance, as is common between tasks, it forgets the class's layout and all code compiled for that.
 */
export function keepSpecimens(owner: object, classes: ClassTable): void {
  const codec = unlimited(classes);
  const all: object[] = [new Encoder(codec), new Decoder(new Uint8Array(), classes)];
  const writer = new BlockWriter(codec, {
    layout: BlockLayout.plain,
    emit: (block) => all.push(writer, new Block(block, classes)),
  });
  writer.add(0);
  writer.flush();
  kept.set(owner, all);
}
