import { createHash } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { installOnce } from './cache.js';
import { run } from './processes.js';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

/** A class path of Maven artifacts, each `group:artifact:version[:classifier]`, and what they depend on. */
export async function mavenClassPath(artifacts: readonly string[]): Promise<string> {
  const dir = await installOnce(`maven-${digest(artifacts)}`, async (target) => {
    await writeFile(join(target, 'pom.xml'), pom(artifacts));
    await run('mvn', ['-B', '-q', COPY_DEPENDENCIES, '-DoutputDirectory=jars'], { cwd: target });
  });
  return join(dir, 'jars', '*');
}

/** Compiles Java sources against `classPath`, once for each version of them, and returns the path of a jar. */
export async function compileJava(sources: readonly string[], classPath: string): Promise<string> {
  const texts = await Promise.all(sources.map((source) => readFile(source, 'utf8')));
  const name = `java-${basename(sources[0], '.java')}-${digest([classPath, ...texts])}`;
  const dir = await installOnce(name, async (target) => {
    const classes = join(target, 'classes');
    await run('javac', ['-proc:none', '-encoding', 'UTF-8', '-cp', classPath, '-d', classes, ...sources]);
    await run('jar', ['cf', join(target, 'classes.jar'), '-C', classes, '.']);
  });
  return join(dir, 'classes.jar');
}

function digest(texts: readonly string[]): string {
  return createHash('sha256').update(JSON.stringify(texts)).digest('hex').slice(0, 12);
}

function pom(artifacts: readonly string[]): string {
  const tags = ['groupId', 'artifactId', 'version', 'classifier'];
  const dependencies = artifacts.map((artifact) => {
    const fields = artifact.split(':').map((value, i) => `<${tags[i]}>${value}</${tags[i]}>`);
    return `<dependency>${fields.join('')}</dependency>`;
  });
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>tsrdd</groupId><artifactId>interop</artifactId><version>0</version>
  <dependencies>${dependencies.join('\n')}</dependencies>
</project>`;
}
