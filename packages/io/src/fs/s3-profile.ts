import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';

async function regionIn(path: string, sections: readonly string[]): Promise<string | undefined> {
  const text = await readFile(path.replace(/^~(?=\/)/, homedir()), 'utf8').catch(() => '');
  let isWithin = false;
  for (const line of text.split('\n')) {
    const section = /^\s*\[(.*?)\]/.exec(line)?.[1];
    if (section !== undefined) isWithin = sections.includes(section.replace(/["']/g, '').trim());
    const region = isWithin ? /^\s*region\s*=\s*([\w-]+)/.exec(line)?.[1] : undefined;
    if (region !== undefined) return region;
  }
  return undefined;
}

/** The region of the AWS profile in use, from the same files as the SDK reads, in its order. */
export async function profileRegion(): Promise<string | undefined> {
  const { AWS_PROFILE, AWS_CONFIG_FILE, AWS_SHARED_CREDENTIALS_FILE } = process.env;
  const profile = AWS_PROFILE || 'default';
  const credentials = AWS_SHARED_CREDENTIALS_FILE || join(homedir(), '.aws', 'credentials');
  const config = AWS_CONFIG_FILE || join(homedir(), '.aws', 'config');
  const sections = [`profile ${profile}`, ...(profile === 'default' ? [profile] : [])];
  return (await regionIn(credentials, [profile])) ?? regionIn(config, sections);
}
