// Loads no more until the folder is opened.
import type { FolderOptions, ResumeFolder } from './resume-folder.js';

export type { Entry, EntryWriter } from './entry.js';
export type { ResumeFolder } from './resume-folder.js';

export async function openResumeFolder(options: FolderOptions): Promise<ResumeFolder> {
  return (await import('./resume-folder.js')).ResumeFolder.open(options);
}
